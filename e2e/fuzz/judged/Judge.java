import java.nio.file.*;
import java.util.*;
import javax.sound.midi.*;

/** Reads MIDI and class files as Java does, and prints a line for each: "read" and its parts, or the complaint. */
class Judge extends ClassLoader {
  /** Asking for the members links the class, which verifies its code and runs none of it. */
  List<String> members(byte[] bytes) {
    Class<?> loaded = defineClass(null, bytes, 0, bytes.length);
    List<String> parts = new ArrayList<>();
    for (var method : loaded.getDeclaredMethods()) parts.add(method.getName());
    for (var field : loaded.getDeclaredFields()) parts.add(field.getName());
    return parts;
  }

  static List<String> tracks(Path path) throws Exception {
    List<String> parts = new ArrayList<>();
    for (Track track : MidiSystem.getSequence(path.toFile()).getTracks()) {
      StringBuilder messages = new StringBuilder();
      for (int i = 0; i < track.size(); i++) messages.append(HexFormat.of().formatHex(track.get(i).getMessage().getMessage()));
      parts.add(messages.toString());
    }
    return parts;
  }

  public static void main(String[] paths) {
    for (String name : paths) {
      String line;
      try {
        Path path = Path.of(name);
        List<String> parts = new ArrayList<>(List.of("read"));
        parts.addAll(name.endsWith(".midi") ? tracks(path) : new Judge().members(Files.readAllBytes(path)));
        line = String.join("\t", parts);
      } catch (Exception | LinkageError error) {
        line = error.toString().replace('\t', ' ');
      }
      System.out.println(line.replaceAll("[^\t -~]", " "));
    }
  }
}
