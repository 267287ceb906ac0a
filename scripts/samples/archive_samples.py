"""The same few notes, archived by Python's own modules."""

import gzip
import io
import tarfile
import zipfile

MODIFIED = 1718971200
NOTES = {
    "readme.txt": b"Rename an entry, and every length, offset and checksum follows.\n",
    "notes/shopping.txt": b"apples\nbread\ncoffee\nmore coffee\neven more coffee\n",
    "notes/café.txt": "One café au lait, one café noir, one café crème.\n".encode(),
}


def zipped() -> bytes:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for index, (name, content) in enumerate(NOTES.items()):
            entry = zipfile.ZipInfo(name, (2024, 6, 21, 12, 0, 0))
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED if index else zipfile.ZIP_STORED)
        archive.comment = b"Three short notes"
    return buffer.getvalue()


def gzipped() -> bytes:
    with gzip.GzipFile("notes.txt", "wb", fileobj=(buffer := io.BytesIO()), mtime=MODIFIED) as stream:
        stream.write(b"".join(NOTES.values()))
    return buffer.getvalue()


def tarred() -> bytes:
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w") as archive:
        for name, content in NOTES.items():
            entry = tarfile.TarInfo(name)
            entry.size, entry.mtime, entry.uname, entry.gname = len(content), MODIFIED, "user", "staff"
            archive.addfile(entry, io.BytesIO(content))
    return buffer.getvalue()


SAMPLES = {"zip/sample.zip": zipped, "gzip/sample.gz": gzipped, "tar/sample.tar": tarred}
