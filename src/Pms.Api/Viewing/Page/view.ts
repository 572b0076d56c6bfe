// The script of pms view. view.js is compiled from view.ts: run `npm run view` in lang/vscode after a change.
// Markup comes only from the report's own code, which escapes users' text. All else is set as text.

/** Gives a report its buttons. It is in page.js. */
declare function enliven(report: Element): void;

// ViewJson.cs writes these.
interface State {
  version: number;
  revision: number;
  isWorking: boolean;
  file: string;
  strategy: string | null;
  strategies: string[];
  set: string[];
  pinned: string | null;
  diagnostics: { isError: boolean; text: string }[];
  sliders: Slider[];
  answer?: Answer;
}

interface Slider {
  name: string;
  value: string;
  least: string;
  most: string;
  step: string;
  suffix: string;
  remark: string;
}

interface Answer {
  version: number;
  revision: number;
  isWhole: boolean;
  isBoundsOnly: boolean;
  trials: number;
  title: string;
  headline: string;
  command: string;
  report: string;
  difference: string;
  components: { event: number; name: string }[];
  trial: string;
  steps: Step[];
}

interface Step {
  time: string;
  phase: string;
  course: string;
  text: string;
  isDown: boolean;
  changes: { event: number; state: string }[];
}

const report = element("report");
const strategies = typed("strategy", HTMLSelectElement);
const components = typed("components", HTMLSelectElement);
const stepper = typed("step", HTMLInputElement);

let state: State | undefined;
let answer: Answer | undefined;
let isConnected = true;

// What the user has chosen. It is ahead of the server's state until that has the revision which is awaited.
let strategy: string | null = null;
let values = new Map<string, string>();
let awaited = 0;
const unsent: string[] = [];
let isSending = false;

const rows = new Map<string, SliderRow>();
let chosenComponent = "";
let cardOpener: HTMLElement | SVGElement | undefined;

function typed<T extends HTMLElement>(id: string, kind: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`The page has no ${id}.`);
  return found;
}

function element(id: string): HTMLElement {
  return typed(id, HTMLElement);
}

type Tags = HTMLElementTagNameMap;

function make<K extends keyof Tags>(tag: K, properties: Partial<Tags[K]>): Tags[K] {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  return made;
}

// Text that has not changed is left alone, so that it stays selected and is not read out again.
function write(target: Element, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

// A button that was disabled outright would lose the keyboard's focus whenever a run begins.
function allow(id: string, isAllowed: boolean): void {
  element(id).ariaDisabled = String(!isAllowed);
}

function onPress(id: string, action: () => unknown): void {
  element(id).addEventListener("click", () => {
    if (element(id).ariaDisabled !== "true") action();
  });
}

function offer(list: HTMLSelectElement, names: string[], chosen: string): void {
  if (names.length !== list.length || names.some((name, i) => list.options[i]?.value !== name)) {
    list.replaceChildren(...names.map((name) => new Option(name, name)));
  }

  list.value = chosen;
}

// Talking to the server

async function ask<T>(path: string, init?: RequestInit): Promise<T> {
  const response = await fetch(path, init);
  if (!response.ok) throw new Error(await response.text());
  return (await response.json()) as T;
}

async function follow(): Promise<never> {
  for (;;) {
    try {
      const after = isConnected ? (state?.version ?? 0) : 0;
      state = await ask<State>(`state?after=${after}&held=${answer?.version ?? 0}`);
      isConnected = true;
      if (state.answer) showAnswer(state.answer);
      showState(state);
    } catch {
      isConnected = false;
      showStatus();
      await new Promise((wake) => setTimeout(wake, 2000));
    }
  }
}

/** Changes go one at a time and in order. Of the choices that wait, only the newest is sent. */
async function send(path: "choices" | "pin" | "unpin"): Promise<void> {
  if (unsent.at(-1) !== path) unsent.push(path);
  showStatus();
  if (isSending) return;

  isSending = true;
  for (let next = unsent.shift(); next !== undefined; next = unsent.shift()) {
    const set = [...values].map(([name, value]) => `${name}=${value}`);
    try {
      const body = JSON.stringify({ strategy, set });
      awaited = (await ask<{ revision: number }>(next, { method: "POST", body })).revision;
    } catch {
      // The change is lost, so the controls go back to the server's state below.
      rows.forEach((row) => row.forgetTyping());
    }
  }

  isSending = false;
  if (state) showState(state);
}

function isAhead(): boolean {
  return isSending || unsent.length > 0 || (state?.revision ?? 0) < awaited;
}

function hasDraft(): boolean {
  return [...rows.values()].some((row) => row.hasDraft());
}

function isCurrent(): boolean {
  return isConnected && !isAhead() && !hasDraft() && answer !== undefined && answer.revision === state?.revision;
}

// The status and the choices

function statusText(): string {
  const hasMistake = !isAhead() && state?.isWorking === false && state.diagnostics.some((each) => each.isError);
  if (!isConnected) return "Out of date: pms view has ended.";
  if (answer && hasDraft()) return "Out of date: press Enter to use the value that you typed.";
  if (!answer) return hasMistake ? "No answer yet: see the mistake below." : "Working…";
  if (!isCurrent()) return hasMistake ? "Out of date: this is the last good result." : "Out of date: working…";

  if (answer.trials === 0) {
    const solved = answer.isBoundsOnly ? "bounds only" : "solved exactly";
    return hasMistake ? `Stopped: ${solved}, but see below.` : `Up to date: ${solved}.`;
  }

  const trials = `${answer.trials.toLocaleString("en")} trials`;
  if (hasMistake) return `Stopped after ${trials}: see below.`;
  return state?.isWorking ? `Tightening: ${trials} so far.` : `Up to date: ${trials}.`;
}

function showStatus(): void {
  document.body.dataset.answer = !answer ? "none" : !isCurrent() ? "stale" : state?.isWorking ? "rough" : "final";
  write(element("status"), statusText());
  allow("pin", isCurrent());
  allow("copy", isCurrent());
  allow("save", isCurrent() && answer?.isWhole === true);
  allow("replay", answer !== undefined && answer.steps.length > 0);
  allow("reset", values.size > 0);
}

function showState(now: State): void {
  if (!isAhead()) {
    strategy = now.strategy;
    values = new Map(now.set.map(sidesOf));

    // A strategy that the file no longer has stays in the list, so that another can be chosen.
    const chosen = strategy ?? now.strategies[0] ?? "";
    offer(strategies, [...new Set([...now.strategies, chosen])], chosen);
    showSliders(now.sliders);
  }

  document.title = `${now.file} – pms view`;
  write(element("file"), now.file);
  write(element("pinned"), now.pinned === null ? "" : `Pinned: ${now.pinned}`);
  element("unpin").hidden = now.pinned === null;
  showDiagnostics(now);
  showStatus();
}

function sidesOf(assignment: string): [string, string] {
  const sign = assignment.indexOf("=");
  return [assignment.slice(0, sign).trim().replace(/^"+|"+$/g, ""), assignment.slice(sign + 1)];
}

function showDiagnostics(now: State): void {
  const textsOf = (isError: boolean) => now.diagnostics.filter((d) => d.isError === isError).map((d) => d.text);
  const list = (place: Element, texts: string[]): boolean => {
    const isNew = place.textContent !== texts.join("");
    if (isNew) place.replaceChildren(...texts.map((text) => make("pre", { textContent: text })));
    return isNew && texts.length > 0;
  };

  // A mistake that came of a save is brought into sight. One that came of a control must not scroll that away.
  const isAtControls = document.hasFocus() && document.activeElement?.closest("aside");
  if (list(element("errors"), textsOf(true)) && !isAtControls) element("errors").scrollIntoView({ block: "nearest" });

  const warnings = textsOf(false);
  const fold = element("warnings");
  const [summary, body] = fold.children;
  fold.hidden = warnings.length === 0;
  if (summary) write(summary, warnings.length === 1 ? "1 warning" : `${warnings.length} warnings`);
  if (body) list(body, warnings);
}

/** A parameter's slider, its field and its unit. */
class SliderRow {
  readonly box = make("div", { className: "slider" });
  private readonly range = make("input", { type: "range" });
  private readonly field = make("input", { type: "text", spellcheck: false, autocomplete: "off" });
  private readonly unit = make("span", { className: "unit" });
  private readonly remark = make("p", { className: "remark" });
  private suffix = "";
  private letters = 6;
  private inUse = "";
  private isTyping = false;

  constructor(private readonly name: string) {
    const reset = make("button", { textContent: "↺", title: "Use the file's value", ariaLabel: `Reset ${name}` });
    const bar = make("div", { className: "bar" });
    bar.append(this.range, this.field, this.unit, reset);
    this.box.append(make("span", { className: "label", textContent: name }), bar, this.remark);
    this.box.dataset.name = this.range.ariaLabel = name;
    this.range.addEventListener("input", () => this.choose((this.field.value = this.range.value)));
    this.field.addEventListener("input", () => {
      this.isTyping = true;
      this.fit();
      showStatus();
    });
    this.field.addEventListener("change", () => this.choose(this.field.value.trim()));
    this.field.addEventListener("blur", () => {
      this.forgetTyping();
      if (state) showState(state);
    });
    reset.addEventListener("click", () => {
      this.range.focus();
      this.choose("");
    });
  }

  /** Whether the field shows a value that was typed and not yet entered. */
  hasDraft(): boolean {
    return this.isTyping && this.field.value !== this.inUse;
  }

  forgetTyping(): void {
    this.isTyping = false;
  }

  show(slider: Slider): void {
    this.suffix = slider.suffix;
    const unit = slider.suffix.trim();
    write(this.unit, unit);
    write(this.remark, slider.remark);
    this.field.ariaLabel = unit ? `${this.name} in ${unit}` : `${this.name}, as a number`;
    this.box.classList.toggle("set", values.has(this.name));

    // A value that was set is shown as it was given, for it may be the mistake, or not yet have been read.
    const given = values.get(this.name);
    const number = given?.endsWith(this.suffix) ? given.slice(0, given.length - this.suffix.length) : undefined;
    const hasBeenRead = answer?.revision === state?.revision;
    const text = given === undefined || hasBeenRead ? slider.value : (number ?? given);
    Object.assign(this.range, { min: slider.least, max: slider.most, step: slider.step });
    this.range.disabled = !Number.isFinite(Number(slider.most));
    this.range.value = isNumber(text) ? text : slider.value;
    this.range.ariaValueText = text + this.suffix;
    this.inUse = text;
    if (!this.isTyping && this.field.value !== text) this.field.value = text;
    this.fit();
  }

  // Part of a number would read as another number. The field never shrinks, so that the slider stays still.
  private fit(): void {
    this.letters = Math.max(this.letters, this.field.value.length);
    this.field.style.setProperty("--letters", String(this.letters));
  }

  // A number is in the unit beside the field. Anything else, such as "2 weeks", is read as in a mission file.
  private choose(text: string): void {
    this.isTyping = false;
    this.fit();
    if (text === "") values.delete(this.name);
    else values.set(this.name, isNumber(text) ? text + this.suffix : text);
    void send("choices");
  }
}

function isNumber(text: string): boolean {
  return /^[-+]?(\d[\d_]*\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text);
}

function showSliders(sliders: Slider[]): void {
  const names = [...rows.keys()];
  if (names.length !== sliders.length || sliders.some((slider, i) => slider.name !== names[i])) {
    rows.clear();
    sliders.forEach((slider) => rows.set(slider.name, new SliderRow(slider.name)));
    element("sliders").replaceChildren(...[...rows.values()].map((row) => row.box));
  }

  sliders.forEach((slider) => rows.get(slider.name)?.show(slider));
}

// The answer

function showAnswer(next: Answer): void {
  answer = next;
  write(element("title"), next.title);
  write(element("headline"), next.headline);
  write(element("command"), next.command);
  redraw(element("difference"), next.difference, () => enliven(element("difference")));
  redraw(report, next.report, () => {
    enliven(report);
    offerComponents(next);
  });
  showComponent();
  showStep();
}

/** Replaces markup, and keeps what was unfolded, how far pictures were scrolled, and where the keyboard was. */
function redraw(place: HTMLElement, html: string, finish?: () => void): void {
  const restorers = [
    remember<HTMLDetailsElement, boolean>(place, "details", (fold) => fold.open, (fold, open) => (fold.open = open)),
    remember(place, ".scroll", (box) => box.scrollLeft, (box, left) => left > 0 && (box.scrollLeft = left)),
    remember(
      place,
      "summary, button, [tabindex]",
      (control) => control === document.activeElement,
      (control, hadFocus) => hadFocus && control.focus({ preventScroll: true }),
    ),
  ];

  // Sections come and go above the trees, which must stay where they are while they are looked at.
  const treeTop = () => place.querySelector(".tree")?.getBoundingClientRect().top ?? NaN;
  const before = treeTop();
  place.innerHTML = html;
  finish?.();
  restorers.forEach((restore) => restore());
  if (before < innerHeight) scrollBy(0, treeTop() - before || 0);
}

/** Elements are matched by their caption, and by their place among those with the same. */
function remember<E extends HTMLElement, T>(
  place: HTMLElement,
  selector: string,
  read: (each: E) => T,
  restore: (each: E, value: T) => unknown,
): () => void {
  const keyed = (): [string, E][] => {
    const counts = new Map<string, number>();
    return [...place.querySelectorAll<E>(selector)].map((each) => {
      const caption = `${each.tagName} ${each.closest("details")?.firstElementChild?.textContent ?? ""}`;
      const count = counts.get(caption) ?? 0;
      counts.set(caption, count + 1);
      return [`${count} ${caption}`, each];
    });
  };
  const kept = new Map(keyed().map(([key, each]) => [key, read(each)]));
  return () => {
    for (const [key, each] of keyed()) {
      const value = kept.get(key);
      if (value !== undefined) restore(each, value);
    }
  };
}

function unfoldAround(node: Element): void {
  const fold = node.closest("details");
  if (fold) fold.open = true;
}

// One component

/** Makes a button of each component in the trees, the block diagrams and the tables. */
function offerComponents(shown: Answer): void {
  const byEvent = new Map(shown.components.map((each) => [String(each.event), each.name]));
  const names = new Set(byEvent.values());
  const mark = (node: HTMLElement | SVGElement, name: string | null | undefined): boolean => {
    const isComponent = name != null && names.has(name);
    if (isComponent) node.dataset.component = name;
    return isComponent;
  };

  // A phase or a 'leave when' that hangs on one component has that component's event, under a name of its own.
  for (const node of report.querySelectorAll<SVGElement>(".tree g[data-event]")) {
    const name = byEvent.get(node.dataset.event ?? "");
    if (node.querySelector("title")?.textContent === name && mark(node, name)) {
      Object.assign(node, { tabIndex: 0, role: "button" });
    }
  }

  for (const node of report.querySelectorAll<SVGElement | HTMLElement>("g:not([transform]), td:first-child")) {
    mark(node, node instanceof SVGElement ? node.querySelector(":scope > title")?.textContent : node.textContent);
  }

  chosenComponent = names.has(chosenComponent) ? chosenComponent : "";
  offer(components, ["", ...names], chosenComponent);
}

function chooseComponent(name: string): void {
  chosenComponent = components.value = name;
  showComponent();
}

function showComponent(): void {
  const component = answer?.components.find((each) => each.name === chosenComponent);
  element("card").hidden = !component;
  write(element("card-name"), chosenComponent);
  for (const node of report.querySelectorAll<SVGElement>("g[data-component]")) {
    node.classList.toggle("chosen", node.dataset.component === chosenComponent);
  }

  // The card's numbers are hidden until they are those of the answer on show.
  const body = element("card-body");
  body.style.visibility = "hidden";
  if (!component) return;

  const fill = (card: { version: number; html: string }) => {
    if (card.version !== answer?.version || component.name !== chosenComponent) return;
    redraw(body, card.html);
    body.style.visibility = "";
  };

  // If this fails, a newer answer is on its way or the view has ended.
  ask<Parameters<typeof fill>[0]>(`component?event=${component.event}`).then(fill, () => undefined);
}

function openCard(target: EventTarget | null): boolean {
  const node = target instanceof Element ? target.closest<HTMLElement | SVGElement>("[data-component]") : null;
  if (!node) return false;

  cardOpener = node;
  chooseComponent(node.dataset.component ?? "");
  element("card-name").focus({ preventScroll: true });
  return true;
}

function closeCard(): void {
  chooseComponent("");
  (cardOpener?.isConnected ? cardOpener : components).focus({ preventScroll: true });
  cardOpener = undefined;
}

function findInTrees(): void {
  const places = report.querySelectorAll("g.chosen");
  places.forEach(unfoldAround);
  places[0]?.scrollIntoView({ block: "center", inline: "center" });
}

// A failed trial

function openTrial(): void {
  element("trial").hidden = false;
  stepper.value = "0";
  showStep();
  report.querySelectorAll(".tree figure").forEach(unfoldAround);
  report.querySelector(".tree")?.scrollIntoView();
  stepper.focus({ preventScroll: true });
}

function closeTrial(): void {
  element("trial").hidden = true;
  showStep();
  element("replay").focus({ preventScroll: true });
}

function moveStep(by: number): void {
  stepper.valueAsNumber += by;
  showStep();
}

function showStep(): void {
  const steps = element("trial").hidden ? [] : (answer?.steps ?? []);
  if (steps.length > 0) stepper.max = String(steps.length - 1);
  const at = stepper.valueAsNumber;
  const step = steps[at];
  const none = answer?.isWhole ? "No failed trial was found." : "A failed trial is being sought.";
  const place = step ? `Step ${at + 1} of ${steps.length}, at ${step.time} in ${step.phase}.` : none;
  write(element("step-place"), place);
  write(element("step-text"), step?.text ?? "");
  write(element("trial-summary"), answer?.trial ?? "");
  stepper.ariaValueText = place;
  allow("back", step !== undefined && at > 0);
  allow("next", at < steps.length - 1);

  const changes = steps.slice(0, at + 1).flatMap((each) => each.changes);
  const states = new Map(changes.map((change) => [String(change.event), change.state]));
  for (const node of report.querySelectorAll<SVGElement>(".tree :is([data-event], [data-phase], [data-course])")) {
    const colour = step && stateOf(node.dataset, step, states);
    if (colour) node.dataset.state = colour;
    else delete node.dataset.state;
  }
}

// Only the phase and the path that the trial is in can bring the system down.
function stateOf(node: DOMStringMap, step: Step, states: Map<string, string>): string | undefined {
  const ofSystem = step.isDown ? "down" : "up";
  if (node.course !== undefined) return node.course === step.course ? ofSystem : "inactive";
  if (node.phase !== undefined) return node.phase === step.phase ? ofSystem : "inactive";
  return states.get(node.event ?? "");
}

// Taking it away

async function saveReport(): Promise<void> {
  const response = await fetch("report");
  if (!response.ok) return;

  const href = URL.createObjectURL(await response.blob());
  make("a", { href, download: `${state?.file.replace(/\.\w+(,.*)?$/, "") ?? "pms"}-report.html` }).click();
}

async function copyCommand(): Promise<void> {
  getSelection()?.selectAllChildren(element("command"));

  // Where the browser keeps its clipboard to itself, the command is at least selected.
  await navigator.clipboard.writeText(answer?.command ?? "").catch(() => undefined);
}

strategies.addEventListener("change", () => {
  strategy = strategies.value;
  void send("choices");
});
onPress("reset", () => {
  values.clear();
  void send("choices");
});
onPress("pin", () => send("pin"));
onPress("unpin", () => {
  element("pin").focus();
  void send("unpin");
});
onPress("copy", copyCommand);
onPress("save", saveReport);
onPress("card-find", findInTrees);
onPress("card-close", closeCard);
onPress("replay", openTrial);
onPress("trial-close", closeTrial);
onPress("back", () => moveStep(-1));
onPress("next", () => moveStep(1));
stepper.addEventListener("input", showStep);
components.addEventListener("change", () => chooseComponent(components.value));
report.addEventListener("click", (event) => openCard(event.target));
report.addEventListener("keydown", (event) => {
  if ((event.key === "Enter" || event.key === " ") && openCard(event.target)) event.preventDefault();
});
addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  if (!element("card").hidden) closeCard();
  else if (!element("trial").hidden) closeTrial();
});
void follow();
