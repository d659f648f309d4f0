#include "geometry/import.h"

#include <algorithm>
#include <cstddef>
#include <sstream>
#include <string>

#include "geometry/clip.h"
#include "geometry/line_order.h"
#include "support/error.h"

namespace congestion {
namespace {

std::size_t count_vertices(const Lines& lines, Tracker& tracker) {
  constexpr std::size_t kMaxVertices =
      500'000'000;  // so that vertices and nodes are numbered in 30 bits
  std::size_t count = 0;
  for (const Line& line : lines.lines) {
    tracker.tick();
    count += line.vertex_count;
  }
  if (std::max(count, lines.lines.size()) > kMaxVertices) {
    throw Error(ErrorKind::limit_exceeded,
                "input has more than " + std::to_string(kMaxVertices) + " vertices",
                "Measure smaller groups, such as one track each.");
  }
  return count;
}

// The frame of points that are imported already.
template <std::size_t D>
struct SameFrame {
  [[nodiscard]] Point<D> import_point(const double* vertex) const {
    return make_point<D>([&](std::size_t k) { return vertex[k]; });
  }
};

template <class S, class AnyFrame>
class Importer {
  static constexpr std::size_t D = S::dims;

 public:
  Importer(const Lines& lines, const AnyFrame& frame, Tracker& tracker)
      : lines_(lines), frame_(frame), tracker_(tracker), result_{Chains<D>(tracker)} {}

  Imported<D> run() && {
    const std::size_t vertex_count = count_vertices(lines_, tracker_);
    const Buffer<OrderedLine> order = order_lines(lines_, tracker_);
    result_.chains.vertices.reserve(vertex_count);
    result_.chains.chains.reserve(order.size());
    for (const OrderedLine& ordered : order) {
      const Line& line = lines_.lines[ordered.line];
      const auto stride = static_cast<std::ptrdiff_t>(lines_.stride());
      const double* first =
          line.coordinates + (ordered.reversed ? (line.vertex_count - 1) * stride : 0);
      if (!ordered.continues) start_chain(frame_.import_point(first), ordered.copies);
      extend_chain(first, line.vertex_count, ordered.reversed ? -stride : stride);
    }
    finish_chain();
    return std::move(result_);
  }

 private:
  void start_chain(const Point<D>& point, std::uint32_t copies) {
    finish_chain();
    copies_ = copies;
    result_.chains.vertices.push_back(point);
  }

  void extend_chain(const double* vertex, std::size_t count, std::ptrdiff_t stride) {
    Buffer<Point<D>>& vertices = result_.chains.vertices;
    Point<D> last = vertices.back();
    for (std::size_t i = 1; i < count; ++i) {
      tracker_.tick();
      vertex += stride;
      const Point<D> point = frame_.import_point(vertex);
      const Step step = step_to<S>(last, point, vertex - stride, vertex);
      if (step == Step::segment) {
        vertices.push_back(point);
        last = point;
      } else if (step == Step::vanished) {
        result_.segments += copies_;
        result_.vanished += copies_;
        result_.vanished_at = point;
        start_chain(point, copies_);
        last = point;
      }
    }
  }

  void finish_chain() {
    Buffer<Point<D>>& vertices = result_.chains.vertices;
    const auto end = static_cast<std::uint32_t>(vertices.size());
    if (end < first_ + 2) {
      vertices.resize(first_);
      return;
    }
    result_.chains.chains.push_back({first_, end - 1, copies_});
    result_.segments += std::int64_t{end - 1 - first_} * copies_;
    first_ = end;
  }

  const Lines& lines_;
  const AnyFrame& frame_;
  Tracker& tracker_;
  Imported<D> result_;
  std::uint32_t first_ = 0;  // of the open chain
  std::uint32_t copies_ = 0;
};

}  // namespace

void refuse_antipodal_edge(const double* from, const double* to) {
  std::ostringstream message;
  message.imbue(std::locale::classic());
  message << "edge from (" << from[0] << ' ' << from[1] << ") to (" << to[0] << ' ' << to[1]
          << ") joins opposite points of the globe";
  throw Error(ErrorKind::invalid_input, message.str(),
              "Add a vertex between them to say which way the edge goes.");
}

template <class S>
Imported<S::dims> import_lines(const Lines& lines, const Frame<S>& frame, Tracker& tracker) {
  return Importer<S, Frame<S>>(lines, frame, tracker).run();
}

template <class S>
Chains<S::dims> chain_imported_lines(const Lines& lines, Tracker& tracker) {
  return Importer<S, SameFrame<S::dims>>(lines, {}, tracker).run().chains;
}

#define INSTANTIATE(S)                                                                 \
  template Imported<S::dims> import_lines<S>(const Lines&, const Frame<S>&, Tracker&); \
  template Chains<S::dims> chain_imported_lines<S>(const Lines&, Tracker&);
CONGESTION_FOR_EACH_SPACE(INSTANTIATE)

}  // namespace congestion
