"""Files, frames and databases, read into staged events. Private."""
