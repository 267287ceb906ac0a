/** A path or an index that gives up its start where there is no room, since neighbours differ at the end. */
export function KeepEnd({ text }: { readonly text: string }) {
  return (
    <span className="truncate" dir="rtl">
      <bdi dir="ltr">{text}</bdi>
    </span>
  );
}
