"""The baselines that this installation can run."""

from popscope.data import storage
from popscope.engine.baseline import Baseline


def get(baseline_id: str) -> Baseline:
    return storage.shipped(baseline_id)


def available() -> list[Baseline]:
    return [get(baseline_id) for baseline_id in storage.shipped_ids()]
