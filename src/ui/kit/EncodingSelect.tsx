import "./EncodingSelect.css";
import "./field.css";
import "./Menu.css";
import { Check, ChevronDown } from "lucide-react";
import {
  Autocomplete,
  Header,
  Input,
  Label,
  ListBox,
  ListBoxItem,
  ListBoxSection,
  Popover,
  SearchField,
  Select,
  SelectValue,
} from "react-aria-components";
import { encodingLabel, ENCODINGS } from "../../text/catalog";
import { Button } from "./Button";

const GROUPS = [...new Set(ENCODINGS.map(({ group }) => group))];

const plain = (text: string) => text.toLowerCase().replace(/[^a-z0-9]/g, "");
const matches = (names: string, query: string) => plain(names).includes(plain(query));

interface EncodingSelectProps {
  readonly label: string;
  /** Without this, the label is only spoken. */
  readonly showLabel?: boolean;
  readonly variant?: "plain" | "quiet";
  /** The id of an encoding. */
  readonly value: string;
  readonly onChange: (id: string) => void;
}

/** Every encoding, to be searched by name or by language. */
export function EncodingSelect({ label, showLabel, variant, value, onChange }: EncodingSelectProps) {
  return (
    <Select className="field" value={value} onChange={(id) => onChange(String(id))}>
      <Label className={showLabel ? "field-label" : "visually-hidden"}>{label}</Label>
      <Button variant={variant} className="select-button">
        <SelectValue className="truncate">{encodingLabel(value)}</SelectValue>
        <ChevronDown aria-hidden />
      </Button>
      <Popover className="popover encoding-popover" offset={4}>
        <Autocomplete filter={matches}>
          <SearchField aria-label="Search encodings" autoFocus>
            <Input className="input" placeholder="Name or language" />
          </SearchField>
          <ListBox className="menu" renderEmptyState={() => <div className="menu-header">No such encoding</div>}>
            {GROUPS.map((group) => (
              <ListBoxSection key={group}>
                <Header className="menu-header">{group}</Header>
                {ENCODINGS.filter((info) => info.group === group).map(({ id, label: name, use, aliases }) => (
                  <ListBoxItem key={id} id={id} textValue={[name, id, use, ...aliases].join(" ")} className="menu-item">
                    {name}
                    <span className="muted truncate">{use}</span>
                    {id === value && <Check aria-hidden />}
                  </ListBoxItem>
                ))}
              </ListBoxSection>
            ))}
          </ListBox>
        </Autocomplete>
      </Popover>
    </Select>
  );
}
