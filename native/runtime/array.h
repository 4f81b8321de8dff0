#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <span>
#include <utility>
#include <vector>

namespace moco {

// Cache-line aligned. Large arrays are mapped on huge pages, which spares random access most TLB misses, and go back
// to the system as soon as they are freed. Middling ones share a few megabytes, which the process keeps.
void* allocateBytes(size_t bytes);
void freeBytes(void* memory, size_t bytes) noexcept;

template <class T>
struct ArrayAllocator {
  using value_type = T;
  ArrayAllocator() = default;
  template <class U>
  ArrayAllocator(const ArrayAllocator<U>&) {}
  T* allocate(size_t count) { return static_cast<T*>(allocateBytes(count * sizeof(T))); }
  void deallocate(T* memory, size_t count) noexcept { freeBytes(memory, count * sizeof(T)); }
  template <class U>
  void construct(U* place) {
    ::new (static_cast<void*>(place)) U;
  }
  bool operator==(const ArrayAllocator&) const = default;
};

// Array<T>(count) is left uninitialised, so that the threads which fill it are the first to touch it.
template <class T>
using Array = std::vector<T, ArrayAllocator<T>>;
using Vector = Array<double>;
using Indices = Array<uint32_t>;

using Span = std::span<double>;
using ConstSpan = std::span<const double>;
using IndexSpan = std::span<const uint32_t>;

// Copies an array, and gives a large one's pages back on the way, so that the two are never both whole in memory.
void moveValues(Vector from, double* to);

}  // namespace moco
