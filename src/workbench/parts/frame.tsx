/** What surrounds every view: the title, the tabs, which the address remembers, and the choice of light or dark. */
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import { recall, remember } from "./browser.ts";
import { Button, Guard, type Option, Tabs } from "./controls.tsx";

export type View = Option<string> & Readonly<{ show: () => ComponentChildren }>;

type Props = Readonly<{ heading: ComponentChildren; facts: ComponentChildren; views: readonly View[] }>;

export function Frame({ heading, facts, views }: Props): JSX.Element {
  const [hash, setHash] = useState(location.hash);
  const current = views.find(({ value }) => `#${value}` === hash) ?? (views[0] as View);
  // A view that has been seen stays as it was left, hidden, and is not drawn again until it is shown.
  const [seen] = useState(new Map<string, ComponentChildren>());
  seen.set(current.value, <Guard>{current.show()}</Guard>);
  useEffect(() => addEventListener("hashchange", () => setHash(location.hash)), []);

  function change(view: string): void {
    setHash(`#${view}`);
    location.hash = view;
  }
  return (
    <>
      <header class="top">
        <div class="heading">{heading}</div>
        <nav>
          <Tabs label="Views" options={views} value={current.value} onChange={change} />
        </nav>
        <div class="facts">{facts}</div>
        <ThemeSwitch />
      </header>
      <main>
        {Array.from(seen, ([value, view]) => (
          <div key={value} class="view" role="tabpanel" inert={value !== current.value}>
            {view}
          </div>
        ))}
      </main>
    </>
  );
}

function ThemeSwitch(): JSX.Element {
  const [theme, setTheme] = useState(recall("theme"));
  useLayoutEffect(() => {
    document.documentElement.style.colorScheme = theme ?? "";
  }, [theme]);

  function change(): void {
    const isDark = theme ? theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    setTheme(isDark ? "light" : "dark");
    remember("theme", isDark ? "light" : "dark");
  }
  return (
    <Button look="quiet" label="Switch between light and dark" onClick={change}>
      <span class="theme-sign" />
    </Button>
  );
}
