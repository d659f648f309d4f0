// Lines as the text that COPY gives and takes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "ewkb/writer.h"
#include "geometry/point.h"

namespace congestion::bench {

// `flags` say whether the third coordinate is Z or M, or is left out.
inline std::string hex_ewkb(std::span<const std::vector<Point<3>>> lines, std::uint32_t flags) {
  Tracker tracker;
  EwkbWriter writer(tracker);
  if (lines.size() > 1) {
    writer.header(ewkb::kMultiLineString | flags);
    writer.count(lines.size());
  }
  for (const auto& line : lines) {
    writer.header(ewkb::kLineString | flags);
    writer.count(line.size());
    for (const Point<3>& vertex : line) {
      for (std::size_t k = 0; k < (flags != 0 ? 3 : 2); ++k) writer.coordinate(vertex[k]);
    }
  }
  std::string hex;
  for (const std::byte byte : writer.finish()) {
    for (const int shift : {4, 0}) hex += "0123456789ABCDEF"[static_cast<int>(byte) >> shift & 15];
  }
  return hex;
}

inline std::vector<std::byte> from_hex(const std::string& hex) {
  const auto digit = [&](std::size_t i) { return hex[i] % 16 + (hex[i] > '9' ? 9 : 0); };
  std::vector<std::byte> bytes(hex.size() / 2);
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    bytes[i] = static_cast<std::byte>(16 * digit(2 * i) + digit(2 * i + 1));
  }
  return bytes;
}

}  // namespace congestion::bench
