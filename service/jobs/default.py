"""The queue that the settings call for."""

from popscope.service import settings
from popscope.service.jobs.local import Processes
from popscope.service.jobs.queue import Queue


def queue() -> Queue:
    if settings.broker_url():
        from popscope.service.jobs.cluster import Workers

        return Queue(Workers())
    return Queue(Processes())
