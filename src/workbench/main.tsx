/** The script that every page loads. It reads the page's contents, and shows a module or the overview. */
import { type JSX, render } from "preact";
import { Opened } from "./model/opened.ts";
import { unpack } from "./model/unpack.ts";
import { ModulePage } from "./module/page.tsx";
import { OverviewPage } from "./overview/page.tsx";
import { Empty, messageOf, sentence } from "./parts/controls.tsx";
import "./style/base.css";
import "./style/controls.css";
import "./style/code.css";
import "./style/drawings.css";
import "./style/views.css";

function show(page: JSX.Element): void {
  document.body.replaceChildren();
  render(page, document.body);
}

unpack(document.getElementById("contents")?.textContent ?? "").then(
  (contents) =>
    show(
      contents.kind === "module" ? <ModulePage module={new Opened(contents)} /> : <OverviewPage contents={contents} />,
    ),
  (error) => show(<Empty title="This page cannot be shown">{sentence(messageOf(error))}.</Empty>),
);
