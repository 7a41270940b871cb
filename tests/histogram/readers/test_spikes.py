import numpy as np
import pytest
from scipy.io import savemat

from semunseen.errors import InputError
from semunseen.histogram.readers.spikes import count_firing_patterns
from tests.support.spikes import write_recording


def test_patterns_are_counted_in_windows_of_five_frames(tmp_path):
    # The first two windows are alike; the third has two spikes in a frame; the last two are silent.
    write_recording(tmp_path, [[0.5, 5.5, 10.2, 10.7], [3.5, 8.5, 13.5]], frames=27)
    assert sorted(count_firing_patterns(tmp_path)) == [1, 2, 2]
    assert sorted(count_firing_patterns(tmp_path / "SpTimes.mat")) == [1, 2, 2]


def test_bad_recordings_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"stimtimes\.mat does not exist"):
        count_firing_patterns(tmp_path)
    write_recording(tmp_path, [[500, 600], [700]], frames=20)
    with pytest.raises(InputError, match="in seconds"):
        count_firing_patterns(tmp_path)
    savemat(tmp_path / "SpTimes.mat", {"other": np.ones(3)})
    with pytest.raises(InputError, match="variable SpTimes"):
        count_firing_patterns(tmp_path)
    (tmp_path / "SpTimes.mat").write_text("not MATLAB")
    with pytest.raises(InputError, match="not a MATLAB file"):
        count_firing_patterns(tmp_path)
