"""How the library compiles with numba, and two machine operations that numba lacks."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from llvmlite import ir
from numba import njit, types
from numba.extending import intrinsic, is_jitted

from cliquetrace._source import fingerprint

_Function = TypeVar("_Function", bound=Callable[..., Any])

#: Entries that ``copy_lane`` and ``fill_lane`` handle at once: one cache line of indices.
LANE = 16

# Compiled code never allocates, so reference counting is off: it would cost an atomic operation
# per array and call, on counters that all threads share.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}


def routine(function: _Function) -> _Function:
    """Compile a function that kernels call."""
    return cast(_Function, njit(no_cfunc_wrapper=True, **_OPTIONS)(function))


def template(function: _Function) -> _Function:
    """Paste a function into its caller, which can then hand it routines and still be cached."""
    return cast(_Function, njit(inline="always", **_OPTIONS)(function))


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, and keep the machine code on disk.

    numba's cache misses an edit to a callee in another file. The cache is named after the
    function, so the name gains a fingerprint of every file whose routines it can reach.
    """
    files = _reachable_files(function, {Path(__file__)})
    function.__qualname__ += "_" + fingerprint(files)[:12]
    return cast(_Function, njit(cache=True, **_OPTIONS)(function))


def _reachable_files(function: Callable[..., Any], found: set[Path]) -> set[Path]:
    file = Path(function.__code__.co_filename)
    if file not in found:
        found.add(file)
        for callee in filter(is_jitted, function.__globals__.values()):
            _reachable_files(callee.py_func, found)
    return found


def _operation(build: Callable[..., Any]) -> Callable[..., None]:
    return cast(Callable[..., None], intrinsic(build))


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any, kind: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    if index.type.width < 64:
        index = builder.zext(index, ir.IntType(64))
    return builder.bitcast(builder.gep(data, [index]), kind.as_pointer())


_INT32 = ir.IntType(32)
_LANE_TYPE = ir.VectorType(_INT32, LANE)


@_operation
def prefetch(_typing: Any, array: Any, index: Any) -> Any:
    """Start to load ``array[index]`` without waiting for it. Any index is safe."""

    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> None:
        address = _address(context, builder, array, args[0], args[1], ir.IntType(8))
        signature = ir.FunctionType(ir.VoidType(), [address.type, _INT32, _INT32, _INT32])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], signature)
        read, keep_close, data_cache = _INT32(0), _INT32(3), _INT32(1)
        builder.call(function, [address, read, keep_close, data_cache])

    return types.void(array, index), generate


@_operation
def copy_lane(_typing: Any, target: Any, to: Any, source: Any, at: Any) -> Any:
    """``target[to : to + LANE] = source[at : at + LANE]`` for 32-bit arrays, unchecked."""

    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> None:
        origin = _address(context, builder, source, args[2], args[3], _LANE_TYPE)
        place = _address(context, builder, target, args[0], args[1], _LANE_TYPE)
        builder.store(builder.load(origin, align=4, typ=_LANE_TYPE), place, align=4)

    return types.void(target, to, source, at), generate


@_operation
def fill_lane(_typing: Any, target: Any, to: Any, _value: Any) -> Any:
    """``target[to : to + LANE] = value`` for a 32-bit array, unchecked."""

    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> None:
        lane = ir.Constant(_LANE_TYPE, ir.Undefined)
        for position in range(LANE):
            lane = builder.insert_element(lane, args[2], _INT32(position))
        place = _address(context, builder, target, args[0], args[1], _LANE_TYPE)
        builder.store(lane, place, align=4)

    return types.void(target, to, types.uint32), generate
