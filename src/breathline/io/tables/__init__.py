"""Tables as CSV, TSV or xlsx. The Snakefile imports this package, so it loads nothing heavy."""

from breathline.io.files import resolve_path
from breathline.io.numbers import decimal_mark, parse_number
from breathline.io.tables.named import Table, read_table

__all__ = ["Table", "decimal_mark", "parse_number", "read_table", "resolve_path"]
