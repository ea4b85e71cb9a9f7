// The lever frame's panel. In the demo its levers are pulled, and anywhere else it only shows.

import { control } from "./demo.js";
import { byId, html, set, setList, setText } from "./dom.js";
import { hasNumberKeys, leverKeys } from "./lever-keys.js";
import { drawLever } from "./lever.js";
import { routeList } from "./route-list.js";
import { yard } from "./yard.js";

const KEY = { set: "Route set", "in-use": "In use", timing: "Timing out", occupied: "Occupied" };

export function signalBox(plan) {
  const frame = plan.lever_frame;
  if (!frame) return () => {};
  let state = null;
  let noted = null;
  let tried = null; // the lever last asked of, while it stays locked
  const note = (what) => {
    noted = what;
    show(state);
  };

  const diagram = yard(plan);
  const routes = routeList(frame, note);
  const levers = frame.levers.map((lever) => ({ lever, ...drawLever(lever) }));
  const rack = html(
    "div",
    { id: "levers", role: "toolbar", "aria-label": "Levers" },
    levers.map((each) => each.element),
  );
  const said = html("ul", { id: "lever-notes", "aria-live": "polite" });
  const result = html("p", { id: "lever-result", role: "status" });
  const routeClear = html("span", { id: "route-clear", class: "indicator" });
  const buzzer = html("span", { id: "buzzer", class: "indicator" });
  const automatic = html("input", { type: "checkbox", role: "switch" });
  const force = html("input", { type: "checkbox" });
  const switches = [
    html("label", {}, automatic, "Automatic signaller"),
    html("label", { class: "force" }, force, "Force the next lever"),
  ];
  const heading = html("h2", { id: "box-heading" }, "Signal box");
  const key = Object.entries(KEY).map(([lock, words]) => html("li", { "data-lock": lock }, words));
  byId("line").before(
    html(
      "section",
      { id: "box", class: "card", "aria-labelledby": heading.id, "data-demo": plan.demo },
      html("div", { class: "shelf" }, heading, routeClear, buzzer, plan.demo && switches),
      diagram.element,
      html("ul", { class: "illuminated lights", "aria-label": "Key to the diagram" }, key),
      html(
        "div",
        { class: "floor", "data-large": !hasNumberKeys(frame.levers) },
        html("div", {}, rack, said, result),
        html("div", {}, html("h3", {}, "To set a route, pull"), routes.element),
      ),
    ),
  );

  leverKeys(frame.levers, rack);
  for (const { lever, element } of levers) {
    element.addEventListener("click", () => pull(lever));
    element.addEventListener("focus", () => diagram.find(lever.number));
    for (const [enter, leave] of [["pointerenter", "pointerleave"], ["focus", "blur"]]) {
      element.addEventListener(enter, () => note({ lever: lever.number }));
      element.addEventListener(leave, () => queueMicrotask(() => note(null)));
    }
  }
  automatic.addEventListener("click", (event) => {
    control({ action: automatic.checked ? "automatic" : "manual" }, result);
    event.preventDefault(); // it shows the field's word, and not the wish
  });

  function pull(lever) {
    tried = force.checked ? null : lever;
    const action = force.checked ? "force" : "pull";
    if (plan.demo) control({ action, lever: lever.number }, result);
    force.checked = false;
    show(state);
  }

  function show(latest) {
    state = latest;
    const now = state?.lever_frame;
    const refused = tried && now?.levers[tried.number];
    if (!refused?.locked) tried = null;
    diagram.show(state, noted);
    routes.show(state);
    setText(key.at(-1), now?.occupied.length ? `Occupied: ${now.occupied.join(", ")}` : "Occupied");
    for (const each of levers) each.show(state, refused?.locked_by === each.lever.number);
    setList(said, notes(plan, state, tried), ([tone, text]) =>
      html("li", { "data-tone": tone }, text),
    );
    indicate(routeClear, now?.route_clear, "Route clear", "No route clear", "Route unknown");
    indicate(buzzer, now?.buzzer, "Buzzer sounding", "Buzzer silent", "Buzzer unknown");
    automatic.checked = Boolean(state?.field?.yard?.automatic);
    automatic.disabled = force.disabled = !state?.field?.yard;
  }

  return show;
}

function indicate(element, isOn, on, off, unknown) {
  set(element, { "data-on": Boolean(isOn) });
  setText(element, isOn === undefined ? unknown : isOn ? on : off);
}

// What the signaller most needs to know: an alarm, a refusal, a signal that waits, or how to begin.
function notes(plan, state, tried) {
  const [levers, now] = [plan.lever_frame.levers, state?.lever_frame];
  if (!now) return [["bad", "Nothing fresh is heard from the lever frame."]];
  if (now.alarms.length) return now.alarms.map(({ text, remedy }) => ["bad", `${text} ${remedy}`]);
  const found = Object.values(now.levers)
    .filter((lever) => lever.waiting)
    .map((lever) => ["warn", lever.waiting]);
  if (tried) found.unshift(["bad", now.levers[tried.number].locked]);
  if (found.length) return found;
  if (!plan.demo) return [["", "Choose a lever with a padlock to see what locks it."]];
  const keys = hasNumberKeys(levers) ? "press its number" : "Tab to one, type a number and press Enter";
  const by = state.field?.yard?.automatic ? "take over the frame" : "move it";
  return [["", `Click a lever, or ${keys}, to ${by}.`]];
}
