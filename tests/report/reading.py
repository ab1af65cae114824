"""Reads what an open page shows."""


def rows(page, table):
    """Each row's cells: text, or the steps where an episode is drawn."""
    return page.locator(f"#{table} tbody tr").evaluate_all(
        """rows => rows.map(row => [...row.cells].map(cell => cell.querySelector(".step")
            ? [...cell.querySelectorAll(".step")].map(step =>
                [...step.querySelectorAll(".event")].map(event => event.textContent))
            : cell.textContent))"""
    )


def ranks(page):
    return [int(row[0]) for row in rows(page, "episodes")]


def facts(page, name):
    labels, values = (page.locator(f"#{name} {tag}").all_text_contents() for tag in ("dt", "dd"))
    return dict(zip(labels, values, strict=True))


def bars(page):
    labels, heights = page.evaluate(
        "() => { const { data } = Chart.getChart('timeline'); return [data.labels, data.datasets[0].data] }"
    )
    return {label: height for label, height in zip(labels, heights, strict=True) if height}


def sort_by(page, table, heading):
    page.locator(f"#{table} th").get_by_role("button", name=heading).click()
