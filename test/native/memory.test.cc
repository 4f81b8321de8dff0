#include "runtime/region_allocator.h"
#include "support.h"

namespace moco {

TEST_CASE("a region's parts never overlap, and its lowest gap is used again") {
  char region[100], elsewhere;
  RegionAllocator parts(region);
  CHECK_EQ(parts.allocate(101), nullptr);
  for (size_t k = 0; k < 3; ++k) CHECK_EQ(parts.allocate(30), static_cast<void*>(region + 30 * k));
  CHECK_EQ(parts.allocate(11), nullptr);
  CHECK_FALSE(parts.free(&elsewhere));
  CHECK_FALSE(parts.free(region + 100));
  CHECK(parts.free(region + 30));
  CHECK_EQ(parts.allocate(31), nullptr);
  CHECK(parts.free(region));
  CHECK_EQ(parts.allocate(55), static_cast<void*>(region));
  CHECK_EQ(parts.allocate(10), static_cast<void*>(region + 90));
  CHECK_EQ(parts.allocate(5), static_cast<void*>(region + 55));
  CHECK_EQ(parts.allocate(1), nullptr);
}

TEST_CASE("arrays keep their values and alignment when they outgrow the shared pages") {
  std::vector<Vector> arrays;
  for (size_t k = 0; k < 150; ++k) {
    arrays.push_back(filled(1 + k * 7919 % 270'000, k));
    if (k % 3 == 2) arrays[k - 1] = filled(k * 31, k - 1);
  }
  for (size_t k = 0; k < arrays.size(); ++k) {
    CHECK_EQ(reinterpret_cast<uintptr_t>(arrays[k].data()) % 64, 0);
    CHECK_EQ(std::ranges::count(arrays[k], k), arrays[k].size());
  }
}

}  // namespace moco
