// All zones of a ranking, found by place.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "congestion/hotspots/zones.h"
#include "geometry/box_tree.h"

namespace congestion {

template <class S>
class ZoneIndex {
  static constexpr std::size_t D = S::dims;

 public:
  explicit ZoneIndex(Tracker& tracker)
      : zones_(tracker), is_removed_(tracker), tree_(tracker), found_(tracker) {}

  // Zones are numbered as they are added.
  void add(const Zone<D>& zone) {
    tree_.add(reach_of<S>({{zone.center, zone.center}, zone.radius}), zones_.size());
    zones_.push_back(zone);
    is_removed_.push_back(false);
  }

  void remove(std::uint32_t id) { is_removed_[id] = true; }

  // The numbers of those that a region of the cone may not be clear of, and of some more. They are
  // valid until the next call.
  std::span<const std::uint32_t> around(const Cone<D>& cone) {
    const Box<D> reach = reach_of<S>({cone.centers, cone.radius * (1 + 2 * margin::kZoneHair)});
    found_.clear();
    for (const std::uint32_t id : tree_.meeting(reach)) {
      if (!is_removed_[id]) found_.push_back(id);
    }
    return {found_.data(), found_.size()};
  }

  // Just those zones, kept in `storage`.
  Zones<S> near(const Cone<D>& cone, Buffer<Zone<D>>& storage) {
    storage.clear();
    for (const std::uint32_t id : around(cone)) {
      if (one(id).may_touch(cone.centers, cone.radius)) storage.push_back(zones_[id]);
    }
    return Zones<S>({storage.data(), storage.size()});
  }

  bool allow(const Region<D>& region) {
    return std::ranges::all_of(around({{region.center, region.center}, region.radius}),
                               [&](std::uint32_t id) { return one(id).allow(region); });
  }

 private:
  [[nodiscard]] Zones<S> one(std::uint32_t id) const { return Zones<S>({&zones_[id], 1}); }

  Buffer<Zone<D>> zones_;
  Buffer<bool> is_removed_;
  BoxTree<D> tree_;
  Buffer<std::uint32_t> found_;
};

}  // namespace congestion
