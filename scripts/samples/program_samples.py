"""Very small programs, from real compilers and linkers."""

from writers import built

HELLO = """
int puts(const char *);
int greetings = 1;
int greet(void) { return puts("Hello, world!") + greetings++; }
"""

GREETER = """
public class Greeter {
    static final long ANSWER = 42L;
    private final String name;

    public Greeter(String name) { this.name = name; }

    public String greet(int hour) {
        switch (hour / 6) {
            case 1: return "Good morning, ".concat(name);
            case 2: return "Good afternoon, ".concat(name);
            case 3: return "Good evening, ".concat(name);
            default: return "Good night";
        }
    }

    public static void main(String[] arguments) {
        System.out.println(new Greeter("world").greet(9));
    }
}
"""

MATHS = """
__attribute__((import_module("console"), import_name("log"))) void report(const char *);
__attribute__((export_name("gcd"))) int gcd(int a, int b) { return b ? gcd(b, a % b) : a; }
__attribute__((export_name("half"))) double half(double x) { report("halving"); return x * 0.5; }
"""


def elf() -> bytes:
    link = "-shared -nostdlib -fuse-ld=lld -Wl,--build-id,-soname,libhello.so -lc"
    return built("a.so", f"clang --target=x86_64-linux-gnu -Os -fPIC -fno-ident a.c {link} -o a.so", {"a.c": HELLO})


def pe() -> bytes:
    script = """
        llvm-dlltool -m i386:x86-64 -d msvcrt.def -l msvcrt.lib
        llvm-rc /no-preprocess a.rc
        clang --target=x86_64-pc-windows-msvc -Os -c a.c -o a.obj
        lld-link /entry:greet /subsystem:console /export:greet /nodefaultlib /Brepro a.obj a.res msvcrt.lib /out:hello.exe
    """
    sources = {"a.c": HELLO + "int *counter = &greetings;", "msvcrt.def": "LIBRARY msvcrt.dll\nEXPORTS\nputs\n", "a.rc": 'MOTTO RCDATA { "Small is beautiful" }\n'}
    return built("hello.exe", script, sources)


SAMPLES = {
    "elf/sample.elf": elf,
    "pe/sample.exe": pe,
    "java-class/sample.class": lambda: built("Greeter.class", "javac --release 11 Greeter.java", {"Greeter.java": GREETER}),
    "wasm/sample.wasm": lambda: built("a.wasm", "clang --target=wasm32 -O1 -c a.c; wasm-ld --no-entry a.o -o a.wasm", {"a.c": MATHS}),
}
