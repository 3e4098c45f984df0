"""A binary min-heap in an array, whose rows are a key and an item."""

from teamgroup_ref.engine.kernels.jit import Ints, helper


@helper
def push(heap: Ints, size: int, key: int, item: int) -> int:
    """Add an item to a heap of ``size`` rows, and return the new size."""
    at = size
    while at > 0 and heap[(at - 1) >> 1, 0] > key:
        heap[at, 0], heap[at, 1] = heap[(at - 1) >> 1, 0], heap[(at - 1) >> 1, 1]
        at = (at - 1) >> 1
    heap[at, 0], heap[at, 1] = key, item
    return size + 1


@helper
def drop_top(heap: Ints, size: int) -> int:
    """Remove row 0, which has the least key, and return the new size."""
    size -= 1
    key, item, at = heap[size, 0], heap[size, 1], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and heap[child + 1, 0] < heap[child, 0]
        if heap[child, 0] >= key:
            break
        heap[at, 0], heap[at, 1] = heap[child, 0], heap[child, 1]
        at = child
    heap[at, 0], heap[at, 1] = key, item
    return size
