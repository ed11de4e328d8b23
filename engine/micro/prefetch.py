"""A hint to the processor. A run's time is mostly spent waiting for records from memory."""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_TO_READ, _KEEP_IN_EVERY_CACHE, _DATA = 0, 3, 1


def _prefetch(typing: Any, records: Any, row: Any) -> Any:
    """Start loading `records[row]`. It has no other effect, even for a row that does not exist."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(records)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        hints = [cgutils.int32_t(each) for each in (_TO_READ, _KEEP_IN_EVERY_CACHE, _DATA)]
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, *hints])
        return context.get_dummy_value()

    return types.void(records, types.intp), generate


prefetch: Callable[[Any, int], None] = cast(Any, intrinsic(_prefetch))
