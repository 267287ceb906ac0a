class Patcher:
    """Writes a value with all that the original holds beside it, and checks that the result reads back."""

    def __init__(self, original, *order):
        self.original, self.order = bytes(original), order
        self.files, self.rules, self.updated, self.followed = {}, {}, set(), set()
        self.outline = self.job = None
        self.is_rehearsal = True

    def run(self, read, write, value):
        reader = Reader(self.original, *self.order)
        before = reader.run(read)
        self.outline = reader.outline()
        if Writer(bytearray(), *self.order).run(write, before, self).data != self.original:
            raise LayoutError("the original cannot be written back as it is under this layout")
        self.is_rehearsal = False
        value = self.paired(value, before)
        writer = Writer(bytearray(), *self.order).run(write, value, self)
        data, self.job = bytes(writer.data), writer.job
        try:
            path = self.difference(value, Reader(data, *self.order).run(read), before)
        except LayoutError as error:
            raise LayoutError(f"the result would not read back: {error}") from None
        if path is not None:
            raise LayoutError(f"{path.lstrip('.')} would not read back as it was given")
        return data

    def owns(self, note):
        """Whether a note was made from the original's bytes."""
        if id(note.file) not in self.files:
            self.files[id(note.file)] = note.file == self.original
        return self.files[id(note.file)]

    def recall(self, note, clause, state):
        """The state that a clause had when the original's own values were written."""
        if not note or not self.owns(note):
            return None
        if not self.is_rehearsal:
            return self.rules.get((note.serial, clause))
        self.rules[note.serial, clause] = state
        return None

    def paired(self, value, before):
        """A copy in which each struct that lacks notes from the original has those of its counterpart."""
        if isinstance(value, (list, tuple)):
            olds = self.counterparts(value, before) if isinstance(before, list) else [None] * len(value)
            return [self.paired(item, old) for item, old in zip(value, olds)]
        if not isinstance(value, dict):
            return value
        copy, kept = Record(), getattr(value, "kept", {})
        copy.kept = kept if any(map(self.owns, kept.values())) else getattr(before, "kept", kept)
        copy.update((name, self.paired(item, dig(before, name))) for name, item in value.items())
        return copy

    def counterparts(self, items, olds):
        """An element from `parse` is known wherever it is. Among such, another is new unless it replaces one."""
        def note_of(item):
            note = getattr(item, "kept", {}).get("")
            return note if note and self.owns(note) else None
        if not any(isinstance(old, (dict, list)) for old in olds):
            return [None] * len(items)
        notes = [note_of(item) for item in items]
        if not any(notes):
            indexes = self.matched(olds, items, lambda at: note_of(olds[at]) and note_of(olds[at]).hides)
            return [None if at is None else olds[at] for at in indexes]
        known = {note_of(old).serial: old for old in olds if note_of(old)}
        found = [note and known.get(note.serial) for note in notes]
        is_in_place = len(items) == len(olds) and all(old is own for note, old, own in zip(notes, found, olds) if note)
        return olds if is_in_place else found

    def matched(self, olds, items, hides):
        """The index that each element had, going by values alone."""
        count, added = min(len(olds), len(items)), len(items) - len(olds)
        if not added:
            return range(count)
        head = next((at for at in range(count) if self.difference(items[at], olds[at]) is not None), count)
        tail = next((at for at in range(count) if self.difference(items[~at], olds[~at]) is not None), count)
        is_unclear, first, tail = head + tail != count, min(head, count - tail), min(tail, count - head)
        if is_unclear and any(map(hides, range(first, len(olds) - tail))):
            raise LayoutError("it is unclear which elements were added or removed, and they hold undescribed bytes")
        return [at - added if at >= len(items) - tail else at if at < count - tail else None for at in range(len(items))]

    def difference(self, given, read, before=None):
        """The path to the first value that differs, or None. A value that another overlaps may follow that one."""
        if isinstance(given, dict) and isinstance(read, dict):
            unstored = self.job.unstored.get(id(given), ()) if self.job else ()
            steps = [name for name in given if name not in unstored]
        elif isinstance(read, list) and isinstance(given, (list, tuple, bytes)) and len(given) == len(read):
            steps = range(len(given))
        else:
            if given == read or given != given and read != read:
                return None
            is_rounded = self.job and isinstance(read, float) and (given, read) in self.job.rounded
            is_leaf = read is not None and not isinstance(read, (dict, list))
            has_followed = self.job and self.job.has_merged and is_leaf and (given == before or given != given)
            return None if is_rounded or has_followed else ""
        for step in steps:
            path = self.difference(given[step], dig(read, step), dig(before, step))
            if path is not None:
                return (f".{step}" if isinstance(step, str) else f"[{step}]") + path
        return None
