"""One drawn sunset, saved by Pillow in each image format."""

import io
import math

from PIL import Image, ImageDraw, PngImagePlugin
from PIL.TiffImagePlugin import IFDRational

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


def png() -> bytes:
    info = PngImagePlugin.PngInfo()
    info.add_text("Title", "Sunset")
    info.add_text("Description", "The sun goes down over a lake, between two ranges of hills.", zip=True)
    info.add_itxt("Title", "夕焼け", "ja", "題名")
    return saved(sunset(96, 64), "PNG", pnginfo=info, dpi=(96, 96))


def gif() -> bytes:
    first, *rest = (sunset(72, 48, 0.4 + step * 0.09).quantize(32) for step in range(5))
    return saved(first, "GIF", save_all=True, append_images=rest, duration=300, loop=0, comment=b"The sun goes down")


def jpeg() -> bytes:
    exif = Image.Exif()
    exif.update({270: "Sunset over a lake", 271: "Byteloupe", 272: "Sample camera", 274: 1})
    exif[34665] = {33434: IFDRational(1, 250), 33437: IFDRational(28, 10), 34855: 100, 36867: "2024:06:21 21:14:05"}
    exif[34853] = {1: "N", 2: (46.0, 27.0, 0.0), 3: "E", 4: (6.0, 33.0, 0.0)}
    return saved(sunset(192, 128), "JPEG", quality=85, exif=exif, dpi=(72, 72))


SAMPLES = {
    # A width of 95 leaves three bytes of padding on each row.
    "bmp/sample.bmp": lambda: saved(sunset(95, 64), "BMP"),
    "png/sample.png": png,
    "gif/sample.gif": gif,
    "jpeg/sample.jpg": jpeg,
    "tiff/sample.tif": lambda: saved(sunset(48, 32), "TIFF", description="Sunset over a lake", dpi=(72, 72)),
    "ico/sample.ico": lambda: saved(sunset(32, 32).convert("RGBA"), "ICO", sizes=[(16, 16), (32, 32)], bitmap_format="bmp"),
    "blp/sample.blp": lambda: saved(sunset(64, 64).quantize(256), "BLP"),
}
