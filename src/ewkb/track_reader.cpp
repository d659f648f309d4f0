#include "ewkb/track_reader.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <new>
#include <string>

#include "support/error.h"

namespace congestion {
namespace {

// Unix time is above this from 1973 in milliseconds, and from the year 5138 in seconds.
constexpr double kLeastMilliseconds = 1e11;

[[noreturn]] void refuse_type(std::uint32_t type) {
  const bool is_curve = type == ewkb::kCircularString || type == ewkb::kCompoundCurve ||
                        type == ewkb::kMultiCurve || type == ewkb::kNurbsCurve;
  throw Error(ErrorKind::invalid_input, "a track must be a LINESTRING or a MULTILINESTRING",
              is_curve ? "Turn the curve into a line first, with ST_CurveToLine."
              : type == ewkb::kMultiPoint
                  ? "Join the fixes first, with ST_MakeLine(geom ORDER BY time)."
                  : "Take its lines with ST_CollectionExtract(geom, 2) or ST_Boundary.");
}

class TrackReader {
 public:
  TrackReader(Bytes ewkb, bool allow_nonfinite, Arena& arena, Tracker& tracker)
      : cursor_(ewkb, "EWKB"),
        size_(ewkb.size()),
        allow_nonfinite_(allow_nonfinite),
        arena_(arena),
        tracker_(tracker) {}

  Track read() {
    const ewkb::Part whole = ewkb::read_part(cursor_);
    track_ = {whole, {{}, whole.has_z ? 3U : 2U, whole.has_m}, 0, {}, false};
    if (whole.type == ewkb::kPoint) return read_point(whole);
    const bool is_line = whole.type == ewkb::kLineString;
    const std::size_t count = is_line ? 1 : cursor_.read<std::uint32_t>(whole.swapped);
    if (count == 0) return track_;
    if (!is_line && whole.type != ewkb::kMultiLineString) refuse_type(whole.type);
    cursor_.require(count <= size_, "it ends too early");

    Line* lines = allocate<Line>(count);
    for (std::size_t i = 0; i < count; ++i) {
      const ewkb::Part part = is_line ? whole : ewkb::read_part(cursor_);
      cursor_.require(
          part.type == ewkb::kLineString && part.has_z == whole.has_z && part.has_m == whole.has_m,
          "a part is not like the whole");
      lines[i] = read_line(part, i);
    }
    cursor_.require(cursor_.at_end(), "bytes follow the geometry");
    track_.parts.lines = {lines, count};
    return track_;
  }

 private:
  template <class T>
  T* allocate(std::size_t count) {
    tracker_.charge(count * sizeof(T));
    track_.bytes += count * sizeof(T);
    return static_cast<T*>(arena_.allocate(count * sizeof(T)));
  }

  Track read_point(const ewkb::Part& part) {
    const auto [x, y, z, m] = ewkb::VertexArray(cursor_, part, 1)[0];
    if (std::isnan(x) && std::isnan(y)) return track_;  // how EWKB writes POINT EMPTY
    auto* coordinates = allocate<double>(4);
    std::ranges::copy(std::array{x, y, part.has_z ? z : m, m}, coordinates);
    track_.point = new (allocate<Line>(1)) Line{coordinates, 1};
    return track_;
  }

  Line read_line(const ewkb::Part& part, std::size_t number) {
    tracker_.tick(8);
    const ewkb::VertexArray vertices(cursor_, part, cursor_.read<std::uint32_t>(part.swapped));
    auto* out = allocate<double>(vertices.size() * track_.parts.stride());
    const Line line{out, vertices.size()};
    std::int64_t rises = 0;  // of M, less its falls
    double last_m = ewkb::kNoM;
    for (std::size_t i = 0; i < vertices.size(); ++i) {
      tracker_.tick();
      const auto [x, y, z, m] = vertices[i];
      if (std::isfinite(x) && std::isfinite(y)) {
        track_.box.add(Point<2>{x, y});
      } else if (!allow_nonfinite_) {
        const std::string of_part = " of part " + std::to_string(number + 1);
        ewkb::refuse_nonfinite("vertex " + std::to_string(i + 1) +
                                   (track_.header.type == ewkb::kLineString ? "" : of_part),
                               vertices[i], false,
                               "Pass the option nonfinite=skip to treat such vertices as jumps.");
      }
      // One wild time among many says nothing of their unit.
      if (i == vertices.size() / 2 && std::isfinite(m)) {
        track_.m_could_be_milliseconds |= std::abs(m) >= kLeastMilliseconds;
      }
      rises += (m > last_m ? 1 : 0) - (m < last_m ? 1 : 0);
      last_m = m;
      *out++ = x;
      *out++ = y;
      if (part.has_z) *out++ = z;
      if (part.has_m) *out++ = m;
    }
    track_.m_mostly_falls |= rises < 0;
    return line;
  }

  Cursor cursor_;
  std::size_t size_;
  bool allow_nonfinite_;
  Arena& arena_;
  Tracker& tracker_;
  Track track_{};
};

}  // namespace

Track read_track(Bytes ewkb, bool allow_nonfinite, Arena& arena, Tracker& tracker) {
  return TrackReader(ewkb, allow_nonfinite, arena, tracker).read();
}

PointValue read_point(Bytes ewkb) {
  Cursor cursor(ewkb, "EWKB");
  const ewkb::Part part = ewkb::read_part(cursor);
  if (part.type == ewkb::kPoint) return {part, ewkb::VertexArray(cursor, part, 1)[0]};
  if (cursor.read<std::uint32_t>(part.swapped) == 0) return {part, {NAN, NAN, 0, NAN}};
  throw Error(ErrorKind::invalid_input, "a fix must be a POINT",
              "Take a line's fixes with ST_DumpPoints, or judge it whole with ST_Tangles.");
}

}  // namespace congestion
