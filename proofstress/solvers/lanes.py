"""Four doubles in one register, for compiled loops. LLVM finds the instructions on any processor.

numba does not vectorise the product of a 3x3 block by itself, and that product is most of a solve.
These functions can be called from kernels alone. They index an array as if it were flat, and check
no bounds.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

_VECTOR, _INDEX = ir.VectorType(ir.DoubleType(), 4), ir.IntType(32)


class _Lanes(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("Lanes")


_LANES = _Lanes()
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> tuple[Any, Any]:
    """Of four entries of an array, and their type."""
    array, index = signature.args[:2]
    data = context.make_array(array)(context, builder, arguments[0]).data
    offset = context.cast(builder, arguments[1], index, types.intp)
    kind = ir.VectorType(context.get_data_type(array.dtype), 4)
    return builder.bitcast(builder.gep(data, [offset]), kind.as_pointer()), kind


def _load(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, kind = _address(context, builder, signature, arguments)
        lanes = builder.load(address, align=4)
        return lanes if kind == _VECTOR else builder.fpext(lanes, _VECTOR)

    is_dense = array.layout == "C" and array.dtype in (types.float32, types.float64)
    return (_LANES(array, index), generate) if is_dense else None


def _store(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments)[0], align=8)
        return context.get_dummy_value()

    is_dense = array.layout == "C" and array.dtype == types.float64
    return (types.none(array, index, lanes), generate) if is_dense else None


def _splat(_: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = ir.Constant(_VECTOR, None)
        for lane in range(4):
            lanes = builder.insert_element(lanes, arguments[0], _INDEX(lane))
        return lanes

    return _LANES(types.float64), generate


def _add_product(_: Any, total: Any, first: Any, second: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        product = builder.fmul(*arguments[1:], flags=["contract"])
        return builder.fadd(arguments[0], product, flags=["contract"])

    return _LANES(total, first, second), generate


def _parts(_: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = [builder.extract_element(arguments[0], _INDEX(lane)) for lane in range(3)]
        return context.make_tuple(builder, signature.return_type, values)

    return types.UniTuple(types.float64, 3)(lanes), generate


load = intrinsic(_load)  # (array, index): four entries, of single or double precision
store = intrinsic(_store)  # (array, index, lanes)
splat = intrinsic(_splat)  # (value): the same in each lane
add_product = intrinsic(_add_product)  # (total, first, second): lane by lane
parts = intrinsic(_parts)  # (lanes): the first three, as a tuple
