import pandas as pd
from reader.samples import COUNTS, DAYS, grouped

from epitide.reader import ReadOptions, read_counts
from epitide.reader.layouts.window import Cutoff


def test_notes_are_picked_by_topic_whatever_the_file_and_its_groups_are_called(save):
    empty = dict.fromkeys("abcde", [0] * len(COUNTS))
    path = save(grouped(**{"Left out": [*COUNTS[:2], None, *COUNTS[3:]]}, **empty), "Left out.csv")
    cutoff = Cutoff.on(pd.Timestamp(DAYS[-2]))
    counts = read_counts(path, ReadOptions(group_column="region"), cutoff=cutoff)
    assert counts.notes[-1] == "Likewise for 2 more groups."
    columns, gap = counts.named_notes_except("cutoff", "unusable group")
    assert columns.startswith(f"{path}: Took dates") and "No count on 1 day" in gap
