// Builds a track step by step, and knows from that what is true of it.
#pragma once

#include <cstdint>
#include <ostream>
#include <string>
#include <vector>

#include "common/generators.h"
#include "common/reference.h"
#include "tangles/tangles.h"

namespace congestion::test {

// Where the origin of a trip lies: on the plane, as in UTM, or on the globe.
struct Site {
  const char* name;
  bool geography;
  double x;
  double y;
};

inline constexpr std::array kSites{
    Site{"plane", false, 450e3, 4600e3}, Site{"midlatitude", true, 10, 50},
    Site{"antimeridian", true, 179.995, -17}, Site{"pole", true, 30, 89.999}};

inline std::ostream& operator<<(std::ostream& out, const Site& site) { return out << site.name; }

// X, Y and M.
using Recording = std::vector<Vertex>;

// Vertices count from 0.
struct Vertices {
  std::uint32_t first;
  std::uint32_t last;
};

// Places are in metres from the site. Each call returns the vertices that it added.
class Trip {
 public:
  explicit Trip(const Site& site, double interval = 10);

  Vertices drive_to(const Point<2>& to, double speed = 15);
  // Each fix is up to `jitter` off along each axis.
  Vertices stay(double seconds, double jitter);
  // Moves without fixes, and takes one on arrival.
  Vertices arrive_at(const Point<2>& to, double seconds);
  // Fixes that are wrong, while the vehicle stays where it is.
  Vertices glitch(const Point<2>& to, int count = 1);
  Vertices zeros(int count);

  [[nodiscard]] Vertex coordinates(const Point<2>& place) const;

  Recording fixes;
  double true_length = 0;
  double noise = 0;  // of the fixes taken on the move

 private:
  void record(const Vertex& where);
  [[nodiscard]] Vertices since(std::size_t first) const;

  Site site_;
  double interval_;
  double time_ = 1.7e9;
  Point<2> at_{};
  Dice dice_{1};
};

// Both functions' answers, which the constructor checks against each other.
struct Answer {
  Answer(const Recording& fixes, const Site& site, const std::string& options = "",
         bool with_m = true);

  // Their kinds, joined by spaces.
  [[nodiscard]] std::string kinds() const;
  // For each of `count` vertices, whether it lies in a tangle of this kind.
  [[nodiscard]] std::vector<bool> within(TangleKind kind, std::size_t count) const;

  std::vector<Tangle> tangles;
  Recording untangled;
  double length = 0;  // of the untangled track
};

// By the reference. Vertices that are not finite are passed over.
double length_of(const Recording& fixes, const Site& site);

}  // namespace congestion::test
