import { Plus } from "lucide-react";
import { ABIS, DEFAULT_ABI } from "../../layout/abi/abis";
import { runCommand } from "../../store/commands";
import { useDecoder } from "../../store/decoder";
import { useFile } from "../../store/file";
import { updateLayout, useLayout } from "../../store/layout";
import { visibleText } from "../../text/visible";
import { Button } from "../kit/Button";
import { Select } from "../kit/Select";
import { LANGUAGE_NAMES, LANGUAGES } from "./languages";

const AS_WRITTEN = "";
const LANGUAGE_OPTIONS = LANGUAGE_NAMES.map((value) => ({ value, label: LANGUAGES[value].label }));
const ABI_OPTIONS = ABIS.map(({ name }) => ({ value: name, label: `ABI ${name}` }));

function RecordPicker() {
  const chosen = useLayout(({ source }) => source.type);
  const names = useDecoder(({ compiled }) => compiled?.typeNames) ?? [];
  const inUse = useDecoder(({ compiled }) => compiled?.recordName);
  if (names.length < 2 && chosen === undefined) return null;
  const labelOf = (name: string) => `Record ${visibleText(name)}`;
  const options = [
    { value: AS_WRITTEN, label: chosen === undefined && inUse ? `${labelOf(inUse)} (the last)` : "The last struct" },
    ...names.map((value) => ({ value, label: labelOf(value) })),
  ];
  return (
    <Select
      label="Record type"
      variant="quiet"
      options={options}
      value={chosen ?? AS_WRITTEN}
      placeholder={chosen && labelOf(chosen)}
      onChange={(type) => updateLayout({ type: type || undefined })}
    />
  );
}

function AbiPicker() {
  const { language, abi, text } = useLayout(({ source }) => source);
  const isC = language === "c";
  if (!isC && (language !== "loupe" || (abi === undefined && !/^abi\s/m.test(text)))) return null;
  return (
    <Select
      label="ABI"
      variant="quiet"
      options={isC ? ABI_OPTIONS : [{ value: AS_WRITTEN, label: "ABI as written" }, ...ABI_OPTIONS]}
      value={abi ?? (isC ? DEFAULT_ABI.name : AS_WRITTEN)}
      onChange={(name) => updateLayout({ abi: name || undefined })}
    />
  );
}

function BuildButton() {
  const { language, defines = [], shortEnums } = useLayout(({ source }) => source);
  const count = defines.length + (shortEnums ? 1 : 0);
  if (language !== "c" && count === 0) return null;
  return (
    <Button variant="quiet" tooltip="Macros from the build, and short enums" onPress={() => runCommand("layout-build")}>
      Build options{count > 0 && ` (${count})`}
    </Button>
  );
}

export function LayoutControls() {
  const language = useLayout(({ source }) => source.language);
  const hasFile = useFile(({ file }) => file !== undefined);
  return (
    <>
      {hasFile && language === "loupe" && (
        <Button variant="quiet" icon={Plus} onPress={() => runCommand("add-field")}>
          Add field
        </Button>
      )}
      <RecordPicker />
      <AbiPicker />
      <BuildButton />
      <Select
        label="Language"
        variant="quiet"
        options={LANGUAGE_OPTIONS}
        value={language}
        onChange={(chosen) => updateLayout({ language: chosen, abi: undefined })}
      />
    </>
  );
}
