"""A plot with two logarithmic axes."""

import math

COLOURS = ["#777777", "#2a6fbb", "#c0392b", "#27874b", "#b7791f"]
LEFT, RIGHT, TOP, BOTTOM = 70, 560, 20, 360


def decades(values: list[float]) -> range:
    return range(math.floor(math.log10(min(values))), math.ceil(math.log10(max(values))) + 1)


def place(value: float, scale: range, start: int, end: int) -> float:
    return round(start + (end - start) * (math.log10(value) - scale[0]) / (len(scale) - 1), 1)


def log_log_plot(lines: dict[str, list[tuple[float, float]]], across: str, up: str) -> str:
    xs, ys = (decades([point[axis] for points in lines.values() for point in points]) for axis in (0, 1))
    parts = ['<rect width="100%" height="100%" fill="white"/>']
    for power in xs:
        x = place(10**power, xs, LEFT, RIGHT)
        parts.append(f'<path d="M{x} {TOP}V{BOTTOM}" stroke="#ddd"/><text x="{x}" y="{BOTTOM + 18}" text-anchor="middle">{10**power:,}</text>')
    for power in ys:
        y = place(10**power, ys, BOTTOM, TOP)
        parts.append(f'<path d="M{LEFT} {y}H{RIGHT}" stroke="#ddd"/><text x="{LEFT - 8}" y="{y + 4}" text-anchor="end">{10**power:g}</text>')
    parts.append(f'<text x="{(LEFT + RIGHT) / 2}" y="{BOTTOM + 40}" text-anchor="middle">{across}</text>')
    parts.append(f'<text transform="translate(18 {(TOP + BOTTOM) / 2}) rotate(-90)" text-anchor="middle">{up}</text>')
    for index, ((name, points), colour) in enumerate(zip(lines.items(), COLOURS)):
        places = [(place(x, xs, LEFT, RIGHT), place(y, ys, BOTTOM, TOP)) for x, y in points]
        path = " ".join(f"{x},{y}" for x, y in places)
        parts.append(f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts += [f'<circle cx="{x}" cy="{y}" r="3" fill="{colour}"/>' for x, y in places]
        parts.append(f'<text x="{RIGHT + 16}" y="{TOP + 14 + 20 * index}" fill="{colour}">{name}</text>')
    start = '<svg xmlns="http://www.w3.org/2000/svg" width="760" height="415" font-family="sans-serif" font-size="13">'
    return "\n".join([start, *parts, "</svg>\n"])
