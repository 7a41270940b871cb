import pytest
from hypothesis import given
from hypothesis import strategies as st

from semunseen import Sample
from semunseen.io.spool import Spool


@given(st.lists(st.builds(Sample, st.text()) | st.none()), st.slices(9))
def test_it_reads_as_the_list_would(items, part):
    spool = Spool(items)
    assert (list(spool), spool[part], list(reversed(spool))) == (items, items[part], items[::-1])
    with pytest.raises(IndexError):
        spool[len(items)]


def test_reading_and_appending_may_alternate_past_what_memory_holds():
    spool = Spool()
    for at in range(12):
        spool.append((at, "x" * 2**20))
        assert (spool[0][0], spool[-1][0]) == (0, at)
