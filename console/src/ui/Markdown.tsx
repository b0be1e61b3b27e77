import DOMPurify from "dompurify";
import { Marked } from "marked";
import { useLayoutEffect, useRef } from "preact/hooks";

/** Some inputs take a Markdown parser quadratic time. */
const LONGEST_PARSED = 20_000;
const TAGS = "a blockquote br code del em h1 h2 h3 h4 h5 h6 hr li ol p pre strong table tbody td th thead tr ul";

const asHtml = (text: string) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

// HTML stays text, and an image becomes a link, so that showing a text never sends a request.
const markdown = new Marked({
  breaks: true,
  tokenizer: { html: () => undefined, tag: () => undefined },
  renderer: {
    image: ({ href, text }) => `<a href="${asHtml(href)}">${asHtml(text || href)}</a>`,
    checkbox: ({ checked }) => (checked ? "☑ " : "☐ "),
  },
});

function render(text: string): Node {
  const fragment = DOMPurify.sanitize(markdown.parse(text, { async: false }), {
    ALLOWED_TAGS: TAGS.split(" "),
    ALLOWED_ATTR: ["href"],
    ALLOWED_URI_REGEXP: /^(https?|mailto):/i,
    RETURN_DOM_FRAGMENT: true,
  });
  if (!fragment) return plain(text);
  for (const link of fragment.querySelectorAll("a")) {
    link.target = "_blank";
    link.rel = "noopener noreferrer";
  }
  return fragment;
}

function plain(text: string): Node {
  return Object.assign(document.createElement("pre"), { textContent: text });
}

/** Untrusted text: as sanitised Markdown, or as it is if it is JSON, very long, or nested past the parser's stack. */
export function Markdown({ text }: { text: string }) {
  const element = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const verbatim = text.length > LONGEST_PARSED || /^\[?\s*\{\s*"/.test(text);
    try {
      element.current?.replaceChildren(verbatim ? plain(text) : render(text));
    } catch {
      element.current?.replaceChildren(plain(text));
    }
  }, [text]);
  return <div ref={element} class="markdown" />;
}
