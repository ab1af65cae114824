-- The logs of web servers. Each line is read on its own, so one that is cut off costs no other.

-- name: access_lines
-- Reads the numbered lines of a common or combined log. Yields `entries`: the fields of each line, or its problem.
WITH matched AS (
    SELECT number, line, regexp_extract(
        line, {{pattern}}, ['head', 'time', 'request', 'status', 'bytes', 'referrer', 'agent']
    ) AS part
    FROM lines
    WHERE regexp_matches(line, '\S') AND NOT starts_with(line, '#')
), unprefixed AS (
    SELECT *, CASE
        WHEN regexp_full_match(part.head, {{leading_client}}) THEN part.head
        WHEN regexp_matches(part.head, {{prefixed_client}}) THEN regexp_extract(part.head, {{prefixed_client}}, 1)
        WHEN regexp_full_match(part.head, {{any_client}}) THEN part.head
    END AS from_client
    FROM matched
), split AS (
    SELECT
        *,
        regexp_extract(from_client, {{visitor}}, ['client', 'identity', 'user']) AS visitor,
        regexp_extract(left(part.head, -length(from_client)), {{host}}, 1) AS host,
        -- A request to a proxy has a whole URL.
        regexp_extract(
            part.request,
            '^([A-Z][A-Z_-]*) +(?:\w+://(?:[^/? ]*@)?([^/? ]+))?'
            || '([^? ]*(?: +[^? ]*)*?)(?:\?([^ ]*(?: +[^ ]+)*?))?(?: +([A-Z]+/[\d.]+))? *$',
            ['method', 'host', 'path', 'query', 'protocol']
        ) AS request
    FROM unprefixed
)
SELECT
    number,
    CASE
        -- The start of a line comes twice: one that was cut off has run into the next.
        WHEN regexp_matches(line, {{two_lines}}) THEN 'holds parts of two lines: '
        WHEN from_client IS NULL THEN 'is cut off, or is not a line of an access log: '
    END || left(line, 80) AS problem,
    [
        visitor.client, visitor.identity, nullif(visitor.user, '""'), part.time, request.method,
        if(request.host <> '' AND request.path = '', '/', request.path), request.query, request.protocol, part.status,
        if(part.bytes = '-', '0', part.bytes), part.referrer, part.agent, if(host = '', request.host, host)
    ] AS fields
FROM split;

-- name: directives
-- Reads the numbered lines of a W3C log. Yields each different list of fields, in order of first use.
SELECT line FROM lines WHERE starts_with(line, '#Fields:') GROUP BY line ORDER BY min(number) LIMIT {{most}};

-- name: w3c_lines
-- Reads the numbered lines of a W3C log. Yields `entries`: the fields of each line in the order of {{names}}, or its
-- problem. A server writes its list of fields again whenever it starts, and may have changed it by then.
WITH layouts AS (
    SELECT
        number, regexp_extract_all(line[9:], '\S+') AS own_names,
        list_transform({{names}}, lambda name: list_position(own_names, name)) AS places
    FROM lines
    WHERE starts_with(line, '#Fields:')
), split AS (
    SELECT number, line, CASE
        WHEN contains(line, chr(9)) THEN string_split(line, chr(9))
        ELSE regexp_extract_all(line, '("(?:[^"]|"")*"|\S+)(?:\s|$)', 1)
    END AS written
    FROM lines
    WHERE regexp_matches(line, '\S') AND NOT starts_with(line, '#')
)
SELECT
    split.number,
    CASE
        WHEN own_names IS NULL THEN 'comes before the first #Fields: '
        WHEN len(written) <> len(own_names)
            THEN 'has ' || len(written) || ' fields, but #Fields names ' || len(own_names) || ': '
        WHEN regexp_full_match(written[-1], '"(?:[^"]|"")*') THEN 'is cut off inside quotes: '
    END || left(line, 80) AS problem,
    list_transform(places, lambda place: if(
        written[place] LIKE '"%"' AND regexp_full_match(written[place], '"(?:[^"]|"")*"'),
        replace(written[place][2:-2], '""', '"'), written[place]
    )) AS fields
FROM split
ASOF LEFT JOIN layouts ON split.number > layouts.number
ORDER BY split.number;

-- name: field
-- Reads a row of entries. Yields one of its fields. A hyphen stands for no value.
nullif(nullif(fields[{{place}}], '-'), '')

-- name: values
-- Reads a row of entries. Yields all its fields, unless it has a problem.
CASE WHEN problem IS NULL THEN fields END
