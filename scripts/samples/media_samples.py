"""Sound and video."""

from struct import pack

from image_samples import saved, sunset
from writers import built

FFMPEG = "ffmpeg -nostdin -loglevel error"
CHIME = "-f lavfi -i 'aevalsrc=0.6*exp(-6*t)*(sin(2*PI*440*t)+0.5*sin(2*PI*660*t)):s=8000:d=0.6'"


def wav() -> bytes:
    return built("a.wav", f"{FFMPEG} {CHIME} -metadata title=Chime -metadata genre=Bells -bitexact a.wav")


def mp4() -> bytes:
    frames = {f"{step}.png": saved(sunset(96, 64, 0.4 + step * 0.06), "PNG") for step in range(6)}
    options = "-pix_fmt yuv420p -b:a 16k -metadata title=Sunset -movflags +faststart -bitexact"
    return built("a.mp4", f"{FFMPEG} -framerate 10 -i %d.png {CHIME} {options} a.mp4", frames)


def midi() -> bytes:
    def meta(kind: int, data: bytes) -> bytes:
        return bytes([0, 0xFF, kind, len(data)]) + data

    def track(events: bytes) -> bytes:
        events += meta(0x2F, b"")
        return b"MTrk" + pack(">I", len(events)) + events

    conductor = meta(3, b"Ode to Joy") + meta(0x51, (500_000).to_bytes(3, "big")) + meta(0x58, bytes([4, 2, 24, 8])) + meta(0x59, bytes(2))
    tune = [(note, 96) for note in (64, 64, 65, 67, 67, 65, 64, 62, 60, 60, 62, 64)] + [(64, 144), (62, 48), (62, 192)]
    notes = b""
    for note, ticks in tune:
        delta = bytes([0x80 | ticks >> 7, ticks & 0x7F] if ticks > 127 else [ticks])
        # Only the first note has a status byte.
        notes += bytes([0, note, 90] if notes else [0, 0x90, note, 90]) + delta + bytes([note, 0])
    melody = meta(3, b"Flute") + bytes([0, 0xC0, 73, 0, 0xB0, 7, 100]) + notes
    return b"MThd" + pack(">IHHH", 6, 1, 2, 96) + track(conductor) + track(melody)


SAMPLES = {"wav/sample.wav": wav, "mp4/sample.mp4": mp4, "midi/sample.mid": midi}
