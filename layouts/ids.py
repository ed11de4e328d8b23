"""Component ids. A control is `key--widget`, from which assets/link.js reads the link's key."""

REQUEST = "request"
RESPONSE = "response"
FAN_REQUEST = "fan-request"
FAN_CANCEL = "fan-cancel"
FAN_PREVIEW = "fan-preview"
FAN_RESULT = "fan-result"
FAN_PROGRESS = "fan-progress"
FAN_STATUS = "fan-status"
FAN_MESSAGE = "fan-message"
NOTICES = "notices"
WARNINGS = "warnings"
OFFLINE = "offline"
INDICATOR_TABLE = "indicator-table"
SOURCES = "sources"

_SEPARATOR = "--"


def control(key: str, widget: str) -> str:
    return f"{key}{_SEPARATOR}{widget}"


def is_control(component_id: str) -> bool:
    return _SEPARATOR in component_id


def part(owner: str, name: str) -> str:
    return f"{owner}-{name}"
