import { parseToml, toToml } from "../config/parse.js";
import { SYSTEMS } from "../config/systems.js";
import { messageOf } from "../errors.js";
import { browserHost } from "../hosts/browser/browser-host.js";
import { useHost } from "../platform/host.js";
import { byId, element, showMessage } from "./dom.js";
import { withDropped } from "./dropped.js";
import type { Settings } from "./edits.js";
import { fieldScales } from "./fields.js";
import { type Order, Player } from "./player.js";
import { eventOfSystem, PRESETS } from "./presets.js";
import { showSettings } from "./settings.js";

useHost(browserHost);
const player = new Player();
const editor = byId<HTMLTextAreaElement>("toml");
let settings: Settings = {};

/** The address always holds the settings, so it is the link. */
function restart(order?: Order): void {
  editor.value = toToml(settings);
  history.replaceState(null, "", `#${new URLSearchParams({ config: editor.value })}`);
  for (const button of byId("presets").children)
    button.ariaPressed = String(toToml(PRESETS[button.textContent]) === editor.value);
  byId<HTMLSelectElement>("system").value =
    Object.keys(SYSTEMS).find((name) => toToml(eventOfSystem(name)) === editor.value) ?? "";
  player.load(settings, order);
}

async function adopt(next: () => object | Promise<object>, order?: Order): Promise<void> {
  try {
    settings = structuredClone(await next()) as Settings;
    showSettings(byId("settings"), settings, (edited) => adopt(() => edited));
    restart(order);
  } catch (error) {
    showMessage(messageOf(error));
  }
}

/** A link that cannot be read, as one that was cut off, gives the first preset and says so. */
async function followAddress(order?: Order): Promise<void> {
  const text = new URLSearchParams(location.hash.slice(1)).get("config");
  let linked: object = PRESETS["Pb+Pb"];
  let problem: string | undefined;
  try {
    if (text !== null) linked = parseToml(text, "the link");
  } catch (error) {
    problem = `${messageOf(error)}. The link may have been cut off, so this is the preset Pb+Pb.`;
  }
  await adopt(() => linked, order);
  if (problem) showMessage(problem);
}

function takeFiles(list?: FileList | null): void {
  const files = [...(list ?? [])];
  if (files.length > 0) adopt(() => withDropped(settings, files));
}

byId("presets").append(
  ...Object.keys(PRESETS).map((name) =>
    element("button", { type: "button", onclick: () => adopt(() => PRESETS[name]) }, name),
  ),
);
const systems = byId<HTMLSelectElement>("system");
systems.append(...Object.entries(SYSTEMS).map(([name, { about }]) => element("option", { title: about }, name)));
systems.onchange = () => systems.value && adopt(() => eventOfSystem(systems.value));
byId("field").append(...fieldScales(0).map(({ name }) => element("option", {}, name)));
byId("run").onclick = () => player.toggle();
byId("step").onclick = () => player.step();
byId("reset").onclick = () => restart({ playing: false });
byId("ensemble").onclick = () => player.load(settings, { many: true });
byId("apply").onclick = () => adopt(() => parseToml(editor.value, "the TOML"));
byId("settings").onsubmit = (event) => event.preventDefault();
byId("link").onclick = async () => {
  const button = byId("link");
  const label = "Copy a link to these settings";
  button.textContent = await navigator.clipboard.writeText(location.href).then(
    () => "Copied",
    () => "Copy it from the address bar",
  );
  setTimeout(() => button.replaceChildren(label), 2000);
};
for (const id of ["field", "contour", "glyphs", "flights"]) byId(id).onchange = () => player.display?.drawMaps();

const chooser = byId<HTMLInputElement>("files");
chooser.onchange = () => {
  takeFiles(chooser.files);
  chooser.value = "";
};
for (const type of ["dragover", "dragleave", "drop"] as const) {
  addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    if (type === "drop") takeFiles(event.dataTransfer?.files);
  });
}
addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || (event.target as Element).matches("input, textarea, select"))
    return;
  [...document.querySelectorAll("button")].find((button) => button.ariaKeyShortcuts === event.key)?.click();
});
addEventListener("resize", () => player.display?.drawMaps());
addEventListener("hashchange", () => followAddress());
followAddress({ loaded: true });
