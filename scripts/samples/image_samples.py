"""One drawn sunset, saved by Pillow in each image format."""

import io
import math

from PIL import Image, ImageDraw

SKY = [(38, 32, 92), (124, 58, 132), (232, 96, 110), (255, 186, 104)]


def sunset(width: int, height: int, sun_height: float = 0.52) -> Image.Image:
    """Drawn large and scaled down, for smooth edges."""
    w, h = width * 8, height * 8
    horizon = int(h * 0.66)
    image = Image.new("RGB", (w, h))
    draw = ImageDraw.Draw(image)
    for y in range(horizon):
        band, share = divmod(y / horizon * (len(SKY) - 1), 1)
        draw.line([(0, y), (w, y)], tuple(round(a + (b - a) * share) for a, b in zip(SKY[int(band)], SKY[int(band) + 1])))
    x, y, radius = w * 0.6, h * sun_height, h * 0.17
    draw.ellipse([x - radius, y - radius, x + radius, y + radius], (255, 236, 170))
    for color, peaks in [
        ((112, 56, 116), [(0, 0.5), (0.14, 0.34), (0.27, 0.52), (0.35, 0.46), (0.52, 0.66), (0.74, 0.66), (0.9, 0.47), (1, 0.56)]),
        ((58, 36, 88), [(0, 0.44), (0.1, 0.56), (0.19, 0.5), (0.38, 0.66), (0.85, 0.66), (1, 0.58)]),
    ]:
        draw.polygon([(0, horizon), *((px * w, py * h) for px, py in peaks), (w, horizon)], color)
    for y in range(horizon, h):
        depth = (y - horizon) / (h - horizon)
        draw.line([(0, y), (w, y)], (round(96 - 74 * depth), round(56 - 32 * depth), round(124 - 56 * depth)))
        if y // 8 % 2:
            reach = radius * (1.1 - 0.8 * depth) * (0.8 + 0.25 * math.sin(y // 8 * 2.4))
            draw.line([(x - reach, y), (x + reach, y)], (255, round(206 - 70 * depth), round(140 - 20 * depth)))
    return image.resize((width, height), Image.BOX)


def saved(image: Image.Image, format: str, **options: object) -> bytes:
    image.save(buffer := io.BytesIO(), format, **options)
    return buffer.getvalue()


SAMPLES = {
    # A width of 95 leaves three bytes of padding on each row.
    "bmp/sample.bmp": lambda: saved(sunset(95, 64), "BMP"),
}
