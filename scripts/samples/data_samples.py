"""Data files, each from its usual writer."""

import datetime
import io
import pickle
import sqlite3

import numpy
from writers import built

GRID = """
program grid
  integer :: i
  open(10, file='a.dat', form='unformatted')
  write(10) 'TEMPERATURE GRID'
  write(10) 4, 3
  write(10) (273.15d0 + i * 0.5d0, i = 1, 12)
end program
"""

BOOK_SCHEMA = """
syntax = "proto3";
message Author { string name = 1; sint32 born = 2; }
message Book { string title = 1; Author author = 2; uint32 pages = 3; double price = 4; repeated string tags = 5; bytes id = 6; }
"""
BOOK = r'title: "Frankenstein" author { name: "Mary Shelley" born: 1797 } pages: 280 price: 7.5 tags: ["gothic", "novel"] id: "\x00\xff\x10"'

BOOKS = [
    ("Frankenstein", "Mary Shelley", 1818, 7.5),
    ("Moby-Dick", "Herman Melville", 1851, 9.25),
    ("Les Misérables", "Victor Hugo", 1862, None),
    ("Middlemarch", "George Eliot", 1871, 8.75),
    ("The Time Machine", "H. G. Wells", 1895, 4.5),
]


def npy() -> bytes:
    x = numpy.linspace(0, 8 * numpy.pi, 256)
    numpy.save(buffer := io.BytesIO(), numpy.sin(x) * numpy.exp(-x / 10))
    return buffer.getvalue()


def pickled() -> bytes:
    settings = {"theme": "dark", "zoom": 1.25, "window": (1280, 720), "recent": ["a.bin", "b.bin"], "since": datetime.date(2024, 6, 21)}
    return pickle.dumps(settings, 4)


def sqlite() -> bytes:
    database = sqlite3.connect(":memory:")
    database.executescript("""
        PRAGMA page_size = 512;
        CREATE TABLE books (id INTEGER PRIMARY KEY, title TEXT, author TEXT, year INTEGER, price REAL);
        CREATE INDEX by_author ON books (author);
    """)
    database.executemany("INSERT INTO books VALUES (NULL, ?, ?, ?, ?)", BOOKS)
    database.commit()
    return database.serialize()


def certificate() -> bytes:
    """Signed by a key that is thrown away, so it differs on each run."""
    key = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem"
    names = "-subj /O=Example/CN=example.com -addext subjectAltName=DNS:example.com"
    return built("a.der", f"openssl req -x509 {key} {names} -days 3650 -set_serial 4660 -outform der -out a.der 2>&1")


SAMPLES = {
    "npy/sample.npy": npy,
    "pickle/sample.pickle": pickled,
    "fortran/sample.dat": lambda: built("a.dat", "gfortran a.f90 -o grid; ./grid", {"a.f90": GRID}),
    "sqlite/sample.sqlite": sqlite,
    "protobuf/sample.pb": lambda: built("a.pb", "protoc --encode=Book a.proto < a.txt > a.pb", {"a.proto": BOOK_SCHEMA, "a.txt": BOOK}),
    "der/sample.der": certificate,
}
