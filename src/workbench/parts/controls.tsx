/** Small parts that every view uses. */
import type { ComponentChildren, JSX } from "preact";
import { useErrorBoundary, useState } from "preact/hooks";

export const figure = (value: number): string => value.toLocaleString("en-US");
export const counted = (count: number, noun: string): string => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
export const sentence = (text: string): string =>
  text.replace(/^[a-z]+(?= )/, (word) => word[0]?.toUpperCase() + word.slice(1));
export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : `${error}`);

export type Option<T> = Readonly<{ value: T; title: string; count?: number; absent?: boolean }>;

type ChoiceProps<T> = Readonly<{
  label: string;
  options: readonly Option<T>[];
  value: T;
  onChange: (value: T) => void;
}>;

/** One stop for the Tab key; the arrow keys move along it. */
export function Tabs<T extends string>({ label, options, value, onChange }: ChoiceProps<T>): JSX.Element {
  function onKeyDown(event: KeyboardEvent, index: number): void {
    const step = event.key === "ArrowRight" ? 1 : event.key === "ArrowLeft" ? options.length - 1 : 0;
    const next = (index + step) % options.length;
    if (step === 0) return;
    event.preventDefault();
    onChange((options[next] as Option<T>).value);
    (event.target as HTMLElement).parentElement?.querySelectorAll("button")[next]?.focus();
  }
  return (
    <div class="tabs" role="tablist" aria-label={label}>
      {options.map((option, index) => (
        <button
          key={option.value}
          type="button"
          role="tab"
          class={option.absent ? "absent" : undefined}
          aria-selected={option.value === value}
          tabIndex={option.value === value ? 0 : -1}
          onClick={() => onChange(option.value)}
          onKeyDown={(event) => onKeyDown(event, index)}
        >
          {option.title}
          {option.count ? <span class="count">{figure(option.count)}</span> : undefined}
        </button>
      ))}
    </div>
  );
}

export function Select<T extends string>({ label, options, value, onChange }: ChoiceProps<T>): JSX.Element {
  return (
    <select aria-label={label} value={value} onChange={(event) => onChange(event.currentTarget.value as T)}>
      {options.map((option) => (
        <option key={option.value} value={option.value} disabled={option.absent}>
          {option.title}
        </option>
      ))}
    </select>
  );
}

type ButtonProps = Readonly<{
  onClick: () => void;
  children: ComponentChildren;
  /** For a button whose face is a sign. */
  label?: string;
  look?: "primary" | "quiet" | "link";
  disabled?: boolean;
}>;

export function Button({ label, look, ...rest }: ButtonProps): JSX.Element {
  return <button type="button" class={`button ${look ?? ""}`} aria-label={label} title={label} {...rest} />;
}

export function FileButton({ title, onFile }: Readonly<{ title: string; onFile: (file: File) => void }>): JSX.Element {
  function onChange({ currentTarget: input }: { currentTarget: HTMLInputElement }): void {
    const [file] = input.files ?? [];
    if (file) onFile(file);
    input.value = "";
  }
  return (
    <label class="button">
      {title}
      <input type="file" class="unseen" onChange={onChange} />
    </label>
  );
}

type FilterProps = Readonly<{ label: string; value: string; onChange: (text: string) => void }>;

export function Filter({ label, value, onChange }: FilterProps): JSX.Element {
  const onInput = (event: { currentTarget: HTMLInputElement }): void => onChange(event.currentTarget.value);
  return <input type="search" class="filter" aria-label={label} placeholder={label} value={value} onInput={onInput} />;
}

export const matches = (filter: string, ...texts: (string | undefined)[]): boolean =>
  texts.some((text) => text?.toLowerCase().includes(filter.trim().toLowerCase()));

export type Tone = "good" | "warn" | "bad" | "plain";

export function Badge({
  tone = "plain",
  children,
}: Readonly<{ tone?: Tone; children: ComponentChildren }>): JSX.Element {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export const STATUS_TONES = { complete: "good", partial: "warn", failed: "bad" } as const;

export function Empty({ title, children }: Readonly<{ title: string; children?: ComponentChildren }>): JSX.Element {
  return (
    <div class="empty">
      <h2>{title}</h2>
      {children && <p>{children}</p>}
    </div>
  );
}

export function Problem({ children }: Readonly<{ children: string | undefined }>): JSX.Element | null {
  return children ? (
    <p class="problem" role="alert">
      {sentence(children)}
    </p>
  ) : null;
}

/** Keeps a fault in one view from taking the page with it. */
export function Guard({ children }: Readonly<{ children: ComponentChildren }>): ComponentChildren {
  const [error] = useErrorBoundary();
  return error ? <Empty title="This cannot be shown">{sentence(messageOf(error))}</Empty> : children;
}

/** The first of many items, and a button that shows more. */
export function useFirst<T>(items: readonly T[], batch = 200): readonly [shown: readonly T[], more: ComponentChildren] {
  const [limit, setLimit] = useState(batch);
  const more = items.length > limit && (
    <p class="more">
      <Button onClick={() => setLimit(3 * limit)}>Show more</Button>
      {figure(limit)} of {figure(items.length)} shown
    </p>
  );
  return [items.slice(0, limit), more];
}
