export const byId = <T extends HTMLElement = HTMLElement>(id: string): T => document.getElementById(id) as T;

/** Strings among the children stay text. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function showMessage(text?: string): void {
  Object.assign(byId("message"), { textContent: text ?? "", hidden: text === undefined });
}

/** The browser streams a stored file from its storage to the download. */
export const downloadLink = (file: File): HTMLAnchorElement =>
  element("a", { download: file.name, href: URL.createObjectURL(file) }, file.name);
