// Builds EWKB, and inspects stores and errors.
#pragma once

#include <gmock/gmock.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <vector>

#include "ewkb/line_store.h"
#include "support/error.h"

namespace congestion::input_support {

using Numbers = std::vector<double>;

// The codes are spelled out, so that the tests do not take them from the reader.
constexpr std::uint32_t kZ = 0x80000000;
constexpr std::uint32_t kM = 0x40000000;
constexpr std::uint32_t kSrid = 0x20000000;

struct Ewkb {
  std::vector<std::byte> bytes;
  bool big_endian = false;

  template <class T>
  Ewkb& put(T value) {
    bytes.resize(bytes.size() + sizeof(T));
    std::memcpy(&*(bytes.end() - sizeof(T)), &value, sizeof(T));
    if (big_endian != (std::endian::native == std::endian::big)) {
      std::reverse(bytes.end() - sizeof(T), bytes.end());
    }
    return *this;
  }
  Ewkb& type(std::uint32_t code, bool big = false) {
    big_endian = big;
    return put<std::uint8_t>(big ? 0 : 1).put(code);
  }
  Ewkb& count(std::size_t items) { return put(static_cast<std::uint32_t>(items)); }
  Ewkb& numbers(const Numbers& values) {
    for (const double value : values) put(value);
    return *this;
  }
  Ewkb& vertices(const Numbers& values, std::size_t stride = 2) {
    return count(values.size() / stride).numbers(values);
  }
};

inline Ewkb linestring(const Numbers& values) { return Ewkb().type(2).vertices(values); }

// Sorted, because a store keeps no order.
inline std::vector<Numbers> contents(const LineStore& store, Disk* disk = nullptr) {
  Tracker tracker(Tracker::kNoLimit, disk);
  const OpenStore open(store, tracker);
  std::vector<Numbers> lines;
  for (const Extent& extent : open.lines().extents) {
    Numbers words(extent.size);
    copy_words(extent, words.data(), tracker);
    for_each_line({words.data(), nullptr, words.size()}, store.stride(), [&](const Line& line) {
      lines.emplace_back(line.coordinates, line.coordinates + line.vertex_count * store.stride());
    });
  }
  std::sort(lines.begin(), lines.end());
  return lines;
}

// The SQLSTATE, message and hint of the Error that `action` throws.
template <class Action>
std::string error_of(Action action) {
  try {
    action();
  } catch (const Error& error) {
    return std::string(error.kind() == ErrorKind::invalid_input ? "22023: " : "54000: ") +
           error.what() + " HINT: " + error.hint();
  }
  return "no error";
}

}  // namespace congestion::input_support
