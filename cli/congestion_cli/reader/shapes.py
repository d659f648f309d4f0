"""Writes lists of vertices as WKT. A vertex is X and Y, and perhaps Z and M."""

import math

Vertex = list[float]


def with_time(vertex: Vertex, seconds: float | None) -> Vertex:
    return [*(vertex + [0.0])[:3], math.nan if seconds is None else seconds]


def lines_as_wkt(lines: list[list[Vertex]]) -> str:
    """Raises ValueError for a vertex without Y."""
    lines = [line * 2 if len(line) == 1 else line for line in lines if line]  # none has one vertex
    if not lines:
        return "MULTILINESTRING EMPTY"
    if any(len(vertex) < 2 for line in lines for vertex in line):
        raise ValueError("a position has only one number")
    # Formats that need a height give 0 for none.
    has_z = any(len(vertex) > 2 and vertex[2] for line in lines for vertex in line)
    has_m = any(len(vertex) > 3 and math.isfinite(vertex[3]) for line in lines for vertex in line)

    def written(vertex: Vertex) -> str:
        x, y, z, m = (vertex + [0.0, math.nan][len(vertex) - 2:])[:4]
        return " ".join(map(repr, [x, y] + [z] * has_z + [m] * has_m))

    parts = [f"({','.join(map(written, line))})" for line in lines]
    dimensions = "Z" * has_z + "M" * has_m
    if len(parts) == 1:
        return f"LINESTRING {dimensions}{parts[0]}"
    return f"MULTILINESTRING {dimensions}({','.join(parts)})"
