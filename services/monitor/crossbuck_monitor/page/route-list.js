// Which levers set each route, and whether it is locked now.

import { html, set, setText } from "./dom.js";
import { colourOf } from "./lever.js";

const LOCKS = { set: "set", "in-use": "in use", timing: "timing out" };

export function routeList(frame, onNote) {
  const levers = new Map(frame.levers.map((lever) => [lever.number, lever]));
  const distants = frame.distants.map((d) => ({ ...d, words: `Right through from ${d.lever}` }));
  const routes = frame.routes.map((each) => ({ ...each, words: `From ${each.name}` }));
  const rows = [...distants, ...routes].map((each) => row(each, levers, onNote));
  const element = html(
    "ul",
    { id: "route-list", tabindex: 0, "aria-label": "Routes, and the levers that set them" },
    rows.map((each) => each.element),
  );
  return { element, show: (state) => rows.forEach((each) => each.show(state?.lever_frame)) };
}

function row({ name, lever, words, pull }, levers, onNote) {
  const tags = [];
  const steps = (pull ?? []).flatMap((stage, i) =>
    stage.flatMap((number, j) => {
      tags.push([number, html("b", { "data-kind": colourOf(levers.get(number)) }, String(number))]);
      const last = j === stage.length - 1;
      return [j ? (last ? " and " : ", ") : i ? ", then " : "", tags.at(-1)[1]];
    }),
  );
  const lock = html("span", { class: "lock" });
  const element = html(
    "li",
    { "data-route": name ?? "" },
    html("span", { class: "way" }, `${words} `, lock),
    html("span", { class: "pull" }, pull ? steps : "See the locking sheet"),
  );
  element.addEventListener("pointerenter", () => onNote({ lever, route: name }));
  element.addEventListener("pointerleave", () => onNote(null));

  function show(now) {
    const status = (name && now?.routes[name]) || "free";
    set(lock, { "data-lock": status });
    setText(lock, LOCKS[status] ?? "");
    for (const [number, tag] of tags) {
      set(tag, { "data-pulled": now?.levers[number]?.position === "reversed" });
    }
  }

  return { element, show };
}
