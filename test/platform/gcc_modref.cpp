// GCC 14.2 at -O1 makes this program fail, and -fno-ipa-modref cures it. The test is that our flags
// do, at every level of optimisation.
//
// rounded() reads its argument only through a closure that it passes by value to a function that
// was not inlined early. The pass ipa-modref loses that read and reports "Function found to be
// const", so the stores to the argument are deleted as dead. The same shape is all over src/.
#include <cmath>

namespace {

struct Point {
  double x[3];
};

template <class F>
Point make_point(F coordinate) {
  return {{coordinate(0), coordinate(1), coordinate(2)}};
}

[[gnu::noinline]] Point rounded(const Point& point) {
  return make_point([&](int k) { return std::round(point.x[k]) + 0.0; });
}

}  // namespace

int main(int count, char** /*arguments*/) {
  const Point point = rounded({{count + 0.1, count + 1.1, count + 2.1}});
  return point.x[0] + point.x[1] + point.x[2] == 3 * count + 3 ? 0 : 1;
}
