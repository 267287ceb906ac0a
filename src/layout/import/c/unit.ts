/** The state of a parse: the tokens, everything that has been declared so far, and what it rests on. */
import { visibleText } from "../../../text/visible";
import type { Abi } from "../../abi/abis";
import { cScalar } from "../../abi/scalars";
import type { Span } from "../../model";
import type { Diagnostic } from "../../source";
import { Failure } from "../../failure";
import { type Declaration, type LastingDoubt, warning } from "./doubts";
import type { Token } from "./lexer";
import { checkNesting, MAX_EXPANSION_TOKENS } from "./limits";
import { NOWHERE } from "./prelude";
import { type Entity, Scope, type Wanted } from "./scope";
import { libraryType } from "./sdk";
import type { TokenStream } from "./stream";
import { type Complete, complete, type CType, scalarType, type Tagged } from "./types";

export class UnknownName extends Failure {
  constructor(
    readonly token: Token,
    readonly what: "type" | "constant" | "macro",
  ) {
    super(token.span, `Unknown ${what} ${token.text.slice(0, 80)}`);
  }
}

export interface Target {
  readonly abi: Abi;
  readonly isCpp: boolean;
  readonly shortEnums: boolean;
  readonly packAt: ReadonlyMap<number, number>;
  /** The text of a macro that is defined at the end of the header. */
  macroText(name: string): string | undefined;
}

/** A name with its qualifiers, as it stands ahead in the stream. */
export interface Name {
  /** Its text has the qualifiers. */
  readonly token: Token;
  readonly last: string;
  readonly tokenCount: number;
  /** The scope that the qualifiers lead to. */
  readonly within?: Scope;
  readonly entity?: Entity;
  /** What finding it rests on. */
  readonly via: readonly Entity[];
  readonly doubt?: string;
}

const newDeclaration = (from: number): Declaration => ({ from, to: from, needs: new Set(), methods: [], doubts: [] });

export class Unit {
  readonly builtIn = new Scope();
  readonly global = new Scope(this.builtIn);
  scope = this.builtIn;
  isInRecord = false;
  /** The top-level declaration that is being read. */
  declaration = newDeclaration(0);
  /** Structs and unions, in the order in which their definitions end. */
  readonly records: Tagged[] = [];
  readonly lasting: LastingDoubt[] = [];
  /** Definitions of structs that could not be read at all. */
  readonly passedOver: { readonly position: number; readonly diagnostic: Diagnostic }[] = [];
  /** Static assertions that do not hold. */
  readonly failed: { readonly declaration: Declaration; readonly diagnostic: Diagnostic }[] = [];
  /** What only C++ allows has been met. A tag without its keyword may also be a typedef from an unread header. */
  readonly signsOfCpp = new Set<"syntax" | "bare tag">();
  /** C++ would lay out something in these otherwise. */
  readonly otherwiseInCpp = new Set<Declaration>();
  /** The names of the templates that have specializations. */
  readonly specialised = new Set<string>();
  /** How many more tokens of templates may be read. */
  templateBudget = MAX_EXPANSION_TOKENS;
  private readonly scopes = new Map<Tagged, Scope>();
  /** Where each name is declared, for text that names it without the qualifiers that it needs. */
  private readonly homes = new Map<string, Set<Scope>>();
  private readonly scalars = new Map<string, Entity | undefined>();

  constructor(
    readonly stream: TokenStream,
    readonly target: Target,
  ) {}

  get abi(): Abi {
    return this.target.abi;
  }

  startDeclaration(): void {
    this.declaration = newDeclaration(this.stream.position);
  }

  /** Warns whoever needs the present declaration. */
  doubt(span: Span, message: string): void {
    this.declaration.doubts.push(warning(span, visibleText(message)));
  }

  /** Like `complete`, and notes that the present declaration needs the type's. */
  sized(type: CType, span: Span): Complete {
    if (type.kind === "tagged" && type.declaration) this.declaration.needs.add(type.declaration);
    return complete(type, span);
  }

  scalar(spelling: string): Complete | undefined {
    const scalar = cScalar(spelling, this.abi);
    return scalar && scalarType(spelling, scalar);
  }

  /** The scope of a class's or an enum's members. */
  scopeOf(tagged: Tagged, outer = this.scope): Scope {
    const prefix = tagged.names[0] ? `${tagged.prefix}${tagged.names[0]}::` : tagged.prefix;
    const scope = this.scopes.get(tagged) ?? new Scope(outer, prefix, false);
    this.scopes.set(tagged, scope);
    return scope;
  }

  inside<T>(scope: Scope, read: () => T): T {
    const before = this.scope;
    checkNesting(scope.prefix.split("::").length, "Scopes", this.stream.peek().span);
    this.scope = scope;
    try {
      return this.stream.nested(read);
    } finally {
      this.scope = before;
    }
  }

  declare(name: string, entity: Entity, scope = this.scope): void {
    scope.names.set(name, { ...entity, declaration: this.declaration });
    this.noteHome(name, scope);
  }

  declareTag(name: string, tagged: Tagged, scope: Scope): void {
    scope.tags.set(name, tagged);
    this.noteHome(name, scope);
  }

  private noteHome(name: string, scope: Scope): void {
    this.homes.set(name, (this.homes.get(name) ?? new Set<Scope>()).add(scope));
  }

  get declaredNames(): string[] {
    return [...this.homes.keys()];
  }

  /** A type that needs no declaration: `uint32_t`, `DWORD`, `time_t`. */
  builtInType(name: string): Entity | undefined {
    if (this.scalars.has(name)) return this.scalars.get(name);
    const { spelling = name, doubt } = libraryType(name, this.abi, this.target.macroText) ?? {};
    const scalar = this.scalar(spelling);
    const declaration = newDeclaration(0);
    const size = `${scalar?.bytes} ${scalar?.bytes === 1 ? "byte" : "bytes"}`;
    if (doubt)
      declaration.doubts.push(
        warning(NOWHERE, `${name} is taken to have ${size}, but ${doubt}. Add its typedef above to be sure`),
      );
    const entity: Entity | undefined = scalar && { kind: "type", type: { ...scalar, name }, declaration };
    this.scalars.set(name, entity);
    return entity;
  }

  /** Looks up the name that starts `ahead` tokens on, without passing it. */
  peekName(wanted: Wanted, ahead = 0): Name | undefined {
    const { stream } = this;
    const isRooted = stream.peek(ahead).text === "::";
    let at = ahead + (isRooted ? 1 : 0);
    if (stream.peek(at).kind !== "word") return undefined;
    let within = isRooted ? this.global : undefined;
    const via: Entity[] = [];
    let isLost = false;
    for (; stream.peek(at + 1).text === "::" && stream.peek(at + 2).kind === "word"; at += 2) {
      checkNesting(at - ahead, "Names", stream.peek(at).span);
      const { text } = stream.peek(at);
      const entity = within ? within.member(text, "type") : this.scope.find(text, "type");
      within = this.membersOf(entity);
      isLost ||= !within && text !== "std";
      if (entity) via.push(entity);
    }
    const words = stream.tokens.slice(stream.position + ahead, stream.position + at + 1);
    const { text: last, span } = stream.peek(at);
    const first = stream.peek(ahead);
    const isOneSpan = first.span.file === span.file && first.span.from <= span.from;
    const token: Token = {
      ...first,
      kind: "word",
      text: words.map(({ text }) => text).join(""),
      span: isOneSpan ? { ...span, from: first.span.from } : span,
    };
    const name = { token, last, tokenCount: words.length, within, via };
    const isStandard = token.text.replace(/^::/, "").startsWith("std::");
    const entity = isLost ? undefined : this.entityOf(last, wanted, within, isStandard);
    return entity || wanted === "tag" ? { ...name, entity } : { ...name, ...this.guess(token, last, wanted) };
  }

  /** Follows a path of names from the top. */
  entityAt(path: readonly string[], wanted: Wanted): Entity | undefined {
    const name = path.at(-1) ?? "";
    if (path.length === 1) return this.global.find(name, wanted);
    return this.membersOf(this.entityAt(path.slice(0, -1), "type"))?.member(name, wanted);
  }

  private membersOf(entity: Entity | undefined): Scope | undefined {
    if (entity?.kind === "namespace") return entity.scope;
    return entity?.kind === "type" && entity.type.kind === "tagged" ? this.scopes.get(entity.type) : undefined;
  }

  private entityOf(name: string, wanted: Wanted, within: Scope | undefined, isStandard: boolean): Entity | undefined {
    const builtIn = () => this.builtIn.own(name, wanted) ?? (wanted === "tag" ? undefined : this.builtInType(name));
    if (isStandard && name === "byte") return this.builtInType("uint8_t");
    if (isStandard) return within?.member(name, wanted) ?? builtIn();
    if (!within) return this.scope.find(name, wanted) ?? builtIn();
    return within.member(name, wanted) ?? (within === this.global ? builtIn() : undefined);
  }

  /** A fragment of a header may lack the `namespace` or `using` lines that made its names work. */
  private guess({ text }: Token, last: string, wanted: Wanted): Pick<Name, "entity" | "doubt"> {
    const homes = this.homes.get(last);
    const [home] = homes?.size === 1 ? homes : [];
    const entity = home?.own(last, wanted) ?? (homes ? undefined : this.builtInType(last));
    if (!entity || (entity.kind === "value" && entity.constant.fault)) return {};
    return {
      entity,
      doubt: `${text.slice(0, 80)} is not declared here, and is taken to mean ${home?.prefix ?? ""}${last}`,
    };
  }

  /** Passes a name, and notes that the present declaration needs what it stands for. */
  takeName({ token, last, tokenCount, entity, via, doubt }: Name): void {
    this.stream.position += tokenCount;
    if (doubt) this.doubt(token.span, doubt);
    for (const { declaration } of via) if (declaration) this.declaration.needs.add(declaration);
    const tagged = entity?.kind === "type" && entity.type.kind === "tagged" ? entity.type : undefined;
    if (
      tagged &&
      !entity?.declaration &&
      last === tagged.names[0] &&
      !/^(struct|union|enum)$/.test(this.stream.peek(-2).text)
    )
      this.signsOfCpp.add("bare tag");
    // A struct's own declaration is needed only where its size is, and not for a pointer to it.
    if (entity?.declaration && entity.declaration !== tagged?.declaration)
      this.declaration.needs.add(entity.declaration);
  }

  /** Whether the word `ahead` tokens on names anything. */
  isDeclared(ahead = 0): boolean {
    const name = this.peekName("any", ahead);
    return name?.entity !== undefined && !name.doubt;
  }
}
