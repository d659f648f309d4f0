// Goes through the lines, rings and arcs of any EWKB, where they lie.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>

#include "ewkb/arc.h"
#include "ewkb/format.h"
#include "ewkb/reader.h"
#include "support/error.h"

namespace congestion::ewkb {

[[noreturn]] inline void refuse_type(std::uint32_t type) {
  throw Error(ErrorKind::invalid_input,
              "unsupported or unknown geometry type " + std::to_string(type) +
                  (type == kNurbsCurve ? " (NURBSCURVE)" : ""),
              "If it is a curve, turn it into a line first with ST_CurveToLine.");
}

template <class Visit>
class LineWalker {
 public:
  LineWalker(Bytes ewkb, const VertexFormat& format, Tracker& tracker, Visit visit)
      : cursor_(ewkb, "EWKB"), format_(format), tracker_(tracker), visit_(visit) {}

  Census read() {
    read_geometry(1);
    cursor_.require(cursor_.at_end(), "bytes follow the geometry");
    return census_;
  }

 private:
  // NOLINTNEXTLINE(misc-no-recursion): kMaxNesting
  void read_geometry(int depth) {
    if (depth > kMaxNesting) {
      throw Error(ErrorKind::limit_exceeded,
                  "geometry is nested more than " + std::to_string(kMaxNesting) + " levels deep",
                  "Flatten it with ST_Dump or ST_CollectionHomogenize.");
    }
    const Part part = read_part(cursor_);
    switch (part.type) {
      case kPoint:
        return read_point(part);
      case kLineString:
        return read_line(part);
      case kCircularString:
        return read_arcs(part);
      case kPolygon:
      case kTriangle:
        for (std::size_t rings = read_count(part); rings > 0; --rings) read_line(part);
        return;
      case kMultiPoint:
      case kMultiLineString:
      case kMultiPolygon:
      case kCollection:
      case kCompoundCurve:
      case kCurvePolygon:
      case kMultiCurve:
      case kMultiSurface:
      case kPolyhedralSurface:
      case kTin:
        for (std::size_t parts = read_count(part); parts > 0; --parts) read_geometry(depth + 1);
        return;
      default:
        refuse_type(part.type);
    }
  }

  std::size_t read_count(const Part& part) {
    tracker_.tick();
    return cursor_.read<std::uint32_t>(part.swapped);
  }

  void read_point(const Part& part) {
    tracker_.tick();
    const VertexArray point(cursor_, part, 1);
    if (std::isnan(point[0][0]) && std::isnan(point[0][1])) return;  // how EWKB writes POINT EMPTY
    next_nonfinite(point, 0);
    ++census_.points;
  }

  void read_line(const Part& part) {
    const VertexArray line(cursor_, part, read_count(part));
    for (std::size_t first = 0; first < line.size();) {
      const std::size_t end = next_nonfinite(line, first);
      add_line(line, first, end);
      first = end + 1;
    }
    census_.line_vertices += line.size();
  }

  // Each arc becomes a line of its own, so one that touches a skipped vertex is left out whole.
  void read_arcs(const Part& part) {
    const VertexArray curve(cursor_, part, read_count(part));
    for (std::size_t first = 0; first < curve.size();) {
      const std::size_t end = next_nonfinite(curve, first);
      std::size_t start = first + first % 2;
      for (; start + 2 < end; start += 2) add_arc(curve, start);
      if (end == curve.size() && start < end) add_line(curve, start, end);  // an unfinished arc
      first = end + 1;
    }
    census_.line_vertices += curve.size();
  }

  void add_arc(const VertexArray& curve, std::size_t start) {
    const LinearArc arc(curve[start], curve[start + 1], curve[start + 2]);
    tracker_.tick(arc.size() * 8);
    for (std::size_t i = 0; i < arc.size(); ++i) {
      if (is_finite(arc[i])) continue;
      if (format_.skip_nonfinite) return;
      refuse_nonfinite("the arc from vertex ", start, arc[i]);
    }
    add_line(arc, 0, arc.size());
  }

  [[nodiscard]] bool measures_z() const { return format_.keep_z && !format_.is_copy; }

  [[nodiscard]] bool is_finite(const Vertex& vertex) const {
    return std::isfinite(vertex[0]) && std::isfinite(vertex[1]) &&
           (!measures_z() || std::isfinite(vertex[2]));
  }

  // The first vertex from `first` on that is to be skipped, or the size if there is none.
  std::size_t next_nonfinite(const VertexArray vertices, std::size_t first) {
    std::size_t i = first;
    while (i < vertices.size() && is_finite(vertices[i])) ++i;
    tracker_.tick(i - first + 1);
    if (i < vertices.size() && !format_.skip_nonfinite) refuse_nonfinite("vertex ", i, vertices[i]);
    return i;
  }

  // Vertices are numbered from 1 through the whole geometry, as ST_DumpPoints lists them.
  [[noreturn]] void refuse_nonfinite(const char* subject, std::size_t index, Vertex vertex) const {
    ewkb::refuse_nonfinite(
        subject + std::to_string(census_.points + census_.line_vertices + index + 1), vertex,
        measures_z(),
        format_.is_copy
            ? "Drop such vertices first, as with ST_Untangle(geom, 'kinds=jump nonfinite=skip')."
            : "Pass the option nonfinite=skip to drop such vertices and the segments that touch "
              "them.");
  }

  template <class Vertices>
  void add_line(const Vertices& vertices, std::size_t first, std::size_t end) {
    if (end - first >= 2) visit_(vertices, first, end);
  }

  Cursor cursor_;
  VertexFormat format_;
  Tracker& tracker_;
  Visit visit_;
  Census census_;
};

// Calls visit(vertices, first, end) for each run of two or more finite vertices.
template <class Visit>
Census walk_lines(Bytes ewkb, const VertexFormat& format, Tracker& tracker, Visit visit) {
  return LineWalker(ewkb, format, tracker, visit).read();
}

}  // namespace congestion::ewkb
