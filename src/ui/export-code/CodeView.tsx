import { useMemo } from "react";

/** Longer code is shown without colours. */
const MAX_COLOURED_CHARACTERS = 150_000;

const TOKEN = new RegExp(
  [
    /(?<comment>(?<=^[ \t]{0,80})(?:# |\/\/).*|\/\*[^]*?\*\/|"""[^]*?""")/,
    /(?<string>\bb?"(?:\\.|[^"\\\n])*"|"(?:\\.|[^"\\\n])*")/,
    /(?<number>\b\d\w*)/,
    /(?<keyword>^#\w+|(?<!\.)\b(?:as|class|const|def|elif|else|enum|export|for|function|if|import|in|inline|interface|lambda|new|of|raise|return|static|struct|throw|typedef|union|while)\b(?![:?]\s\w))/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "gm",
);

function coloured(code: string) {
  let end = 0;
  const pieces = [...code.matchAll(TOKEN)].flatMap(({ 0: text, index, groups = {} }) => {
    const plain = code.slice(end, index);
    end = index + text.length;
    const kind = Object.keys(groups).find((name) => groups[name]);
    return [
      plain,
      <span key={index} className={`export-${kind}`}>
        {text}
      </span>,
    ];
  });
  return [...pieces, code.slice(end)];
}

export function CodeView({ code }: { readonly code: string }) {
  const content = useMemo(() => (code.length > MAX_COLOURED_CHARACTERS ? code : coloured(code)), [code]);
  return (
    <pre className="export-pane mono" role="region" aria-label="Code" tabIndex={0} data-own-clipboard>
      {content}
    </pre>
  );
}
