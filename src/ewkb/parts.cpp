#include "ewkb/parts.h"

#include <array>
#include <charconv>
#include <cmath>

#include "support/error.h"

namespace congestion::ewkb {
namespace {

std::string coordinate_text(double value) {
  if (std::isnan(value)) return "NaN";
  if (std::isinf(value)) return value > 0 ? "Infinity" : "-Infinity";
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

}  // namespace

void refuse_nonfinite(const std::string& subject, const Vertex& vertex, bool with_z,
                      const char* hint) {
  std::string text = coordinate_text(vertex[0]) + " " + coordinate_text(vertex[1]);
  if (with_z) text += " " + coordinate_text(vertex[2]);
  throw Error(ErrorKind::invalid_input,
              subject + " has a NaN or infinite coordinate: (" + text + ")", hint);
}

}  // namespace congestion::ewkb
