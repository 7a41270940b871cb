"""Retinal spike trains (Uzzell and Chichilnisky, 2004) as counts of firing patterns."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.io import loadmat
from scipy.io.matlab import MatReadError

from semunseen.errors import InputError
from semunseen.io.formats.decoding import open_bytes

_FRAMES_IN_WINDOW = 5


def count_firing_patterns(path: Path) -> NDArray[np.int64]:
    """How often each pattern occurs. A pattern is every cell's spike count in five successive frames.

    `path` is the folder with SpTimes.mat and stimtimes.mat, or one of these files. Times are in seconds.
    """
    folder = path.parent if path.is_file() else path
    frames = _times(_variable(folder, "stimtimes"), folder / "stimtimes.mat")
    spikes = _variable(folder, "SpTimes")
    trains = spikes.ravel() if spikes.dtype == object else [spikes]
    cells = [_times(train, folder / "SpTimes.mat") for train in trains]
    if len(frames) < _FRAMES_IN_WINDOW or (np.diff(frames) <= 0).any():
        raise InputError(f"{folder / 'stimtimes.mat'} must hold at least five frame times, in rising order.")
    duration = (frames[-1] - frames[0]) / (len(frames) - 1)
    windows = len(frames) // _FRAMES_IN_WINDOW
    edges = duration * np.arange(windows * _FRAMES_IN_WINDOW + 1)
    binned = np.array([np.histogram(cell, edges)[0] for cell in cells])
    if binned.sum() <= sum(map(len, cells)) / 2:
        raise InputError(
            f"{folder / 'SpTimes.mat'}: most spikes lie outside the stimulus, which lasts {edges[-1]:.4g} s. "
            "Give the times in seconds from its start."
        )
    return np.unique(binned.T.reshape(windows, -1), axis=0, return_counts=True)[1].astype(np.int64)


def _variable(folder: Path, name: str) -> Any:
    path = folder / f"{name}.mat"
    with open_bytes(path) as stream:
        try:
            return loadmat(stream)[name]
        except (KeyError, IndexError, TypeError, ValueError, NotImplementedError, MatReadError) as error:
            raise InputError(
                f"{path} is not a MATLAB file with the variable {name}. Save it with `save -v7`."
            ) from error


def _times(values: Any, path: Path) -> NDArray[np.float64]:
    times = np.ravel(values)
    if times.dtype.kind not in "iuf" or not np.isfinite(times).all():
        raise InputError(f"{path} holds something other than finite times. Use the dataset's own file.")
    return times.astype(np.float64)
