"""Component ids. A control is `key--widget`, from which assets/link.js reads the link's key."""

LOCATION = "location"
PAGE = "page"
OPEN_PAGE = "open-page"
REFUSAL = "refusal"
WORK_REQUEST = "work-request"
WORK_CANCEL = "work-cancel"
WORK_REPORT = "work-report"
WORK_RESULT = "work-result"
WORK_PROGRESS = "work-progress"
WORK_STATUS = "work-status"
WORK_FAILURE = "work-failure"
WORK_MESSAGE = "work-message"
NOTICES = "notices"
WARNINGS = "warnings"
OFFLINE = "offline"
INDICATOR_TABLE = "indicator-table"
SUMMARY = "summary"
PRINT_LINK = "print-link"
PRINT_SCENARIO = "print-scenario"
SOURCES = "sources"

_SEPARATOR = "--"


def control(key: str, widget: str) -> str:
    return f"{key}{_SEPARATOR}{widget}"


def is_control(component_id: str) -> bool:
    return _SEPARATOR in component_id


def part(owner: str, name: str) -> str:
    return f"{owner}-{name}"
