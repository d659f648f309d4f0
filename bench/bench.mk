# The programs that bench/run calls.

BENCH_PROGRAMS = $(addprefix build/release/bench/,generate sweep study kernels)

$(BENCH_PROGRAMS): %: %.o $(CORE_OBJS)
	$(CXX) $^ $(BENCH_LIBS) -lhwy -o $@
build/release/bench/generate build/release/bench/kernels: build/release/bench/shapes.o
build/release/bench/study: build/release/bench/vertex_centred.o
build/release/bench/sweep: build/release/test/native/common/roads.o
build/release/bench/kernels: BENCH_LIBS = -lbenchmark -pthread
