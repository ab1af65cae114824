-- A period of pandas as text, from its ordinal. Each part yields what pandas writes for it. For a quarter or a week
-- that is no time, so these yield their first day if `as_start` is set. `early` is the number of months by which the
-- year ends before December, or of days by which the week ends before Sunday.

-- name: year
-- Yields the number of a year, which is that of the calendar year in which it ends.
CAST(1970 + {{ordinal}} AS VARCHAR)

-- name: quarter
-- Yields a quarter of such a year.
{% if as_start %}strftime(DATE '1970-01-01' + to_months(3 * {{ordinal}} - {{early}}), '%Y-%m-%d')
{% else %}(1970 + ({{ordinal}} >> 2)) || 'Q' || (1 + ({{ordinal}} & 3)){% endif %}

-- name: month
-- Yields a month.
strftime(DATE '1970-01-01' + to_months({{ordinal}}), '%Y-%m')

-- name: week
-- Yields a week. Of the weeks that end on a Sunday, number 0 starts on 22 December 1969. The others end after it.
strftime(DATE '1969-12-22' + to_days(7 * {{ordinal}} + (7 - {{early}}) % 7), '%Y-%m-%d')
{% if not as_start %}
|| strftime(DATE '1969-12-28' + to_days(7 * {{ordinal}} + (7 - {{early}}) % 7), '/%Y-%m-%d')
{% endif %}

-- name: business_day
-- Yields a day from Monday to Friday. Number 0 is a Thursday.
strftime(DATE '1970-01-01' + to_days({{ordinal}} + 2 * CAST(floor(({{ordinal}} + 3) / 5) AS BIGINT)), '%Y-%m-%d')

-- name: day
-- Yields a day.
strftime(DATE '1970-01-01' + to_days({{ordinal}}), '%Y-%m-%d')

-- name: hour
-- Yields an hour.
strftime(make_timestamp({{ordinal}} * 3_600_000_000), '%Y-%m-%d %H:%M')

-- name: minute
-- Yields a minute.
strftime(make_timestamp({{ordinal}} * 60_000_000), '%Y-%m-%d %H:%M')

-- name: second
-- Yields a second.
strftime(make_timestamp({{ordinal}} * 1_000_000), '%Y-%m-%d %H:%M:%S')

-- name: millisecond
-- Yields a millisecond.
strftime(make_timestamp({{ordinal}} * 1000), '%Y-%m-%d %H:%M:%S.%g')

-- name: microsecond
-- Yields a microsecond.
strftime(make_timestamp({{ordinal}}), '%Y-%m-%d %H:%M:%S.%f')

-- name: nanosecond
-- Yields a nanosecond.
strftime(make_timestamp_ns({{ordinal}}), '%Y-%m-%d %H:%M:%S.%n')

-- name: sample
-- Yields the list of the texts of some ordinals, with NULL for those that are no period.
SELECT list(try({{text}}) ORDER BY place) FROM unnest({{ordinals}}) WITH ORDINALITY AS sampled(ordinal, place);
