"""How much the reader takes on."""

from epitide.errors import InputError

MAX_BYTES = 500_000_000
MAX_COLUMNS = 16_384  # as in Excel
MAX_DAYS = 10_000  # 27 years, of daily counts
MAX_SPAN = 40_000  # days, of weekly or monthly counts
MAX_GROUPS = 50_000  # the US has 42,000 ZIP codes
MAX_COUNTS = 25_000_000  # of all groups, with the dates that have no row
MAX_RANGE = 1000  # of a suppressed count, which a likelihood sums over; a wider one is missing
MAX_DELAY = 365  # days
FAR = 180  # days between a lone date and all the others, beyond which its year looks mistyped
RECENT_DAYS = 168  # older versions say little of how late reports are now

SAMPLE_ROWS = 200  # how far the reader looks to work out a file's layout


def check_size(name: str, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{name}: is larger than the limit of {MAX_BYTES // 10**6} MB once unpacked. "
            "Keep only the rows and columns that you need."
        )
