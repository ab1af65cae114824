import umepi_db


def model(dbt, session):
    with umepi_db.connect(session) as db:
        db.load(
            dbt.ref("sales"),
            sequence="customer",
            time="ordered_at",
            time_unit="day",
            event="sku",
            unit_utility="price",
            replace=True,
        )
        episodes = db.mine(top_k=20, mtd="30d", min_support=3).episodes()
    return episodes
