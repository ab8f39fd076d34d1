// Runs before a page's own scripts, to tell when they have nothing left to do.
(() => {
  "use strict";
  const now = performance.now.bind(performance);
  const query = Function.prototype.call.bind(Document.prototype.querySelectorAll);
  const queryRoot = Function.prototype.call.bind(DocumentFragment.prototype.querySelectorAll);

  /** When each pending callback is due. @type {Map<string, number>} */
  const due = new Map();
  /** Closed shadow roots too. @type {Set<ShadowRoot>} */
  const roots = new Set();
  /** Every link target seen so far. @type {Set<string>} */
  const targets = new Set();
  let stirred = true;

  const observer = new MutationObserver(() => (stirred = true));
  const everything = { subtree: true, childList: true, attributeFilter: ["href", "src", "rel"] };
  observer.observe(document, everything);

  /**
   * Replaces a function by a proxy, which keeps its name and its prototype.
   * @param {object | undefined} owner
   * @param {string} name
   * @param {ProxyHandler<Function>} handler
   */
  function wrap(owner, name, handler) {
    const original = owner && Reflect.get(owner, name);
    if (owner && original) Reflect.set(owner, name, new Proxy(original, handler));
  }

  /**
   * Follows the callbacks that one function schedules and another cancels.
   * @param {string} kind  the space of their ids
   * @param {string} schedule
   * @param {string} cancel
   * @param {boolean} repeats
   */
  function follow(kind, schedule, cancel, repeats) {
    wrap(window, schedule, {
      apply(original, _, [callback, ...rest]) {
        const delay = (kind === "timer" && Number(rest[0])) || 0;
        /** @type {(this: unknown, ...args: unknown[]) => unknown} */
        const run = function (...args) {
          if (repeats) due.set(kind + id, now() + delay);
          else due.delete(kind + id);
          stirred = true;
          return typeof callback === "function" ? Reflect.apply(callback, this, args) : (0, eval)(String(callback));
        };
        const id = Reflect.apply(original, window, [run, ...rest]);
        due.set(kind + id, now() + delay);
        return id;
      },
    });
    wrap(window, cancel, {
      apply(original, _, args) {
        due.delete(kind + args[0]);
        return Reflect.apply(original, window, args);
      },
    });
  }
  follow("timer", "setTimeout", "clearTimeout", false);
  follow("timer", "setInterval", "clearInterval", true);
  follow("frame", "requestAnimationFrame", "cancelAnimationFrame", false);
  follow("idle", "requestIdleCallback", "cancelIdleCallback", false);

  // Work whose end cannot be seen from here counts as always due.
  const unseen = () => due.set("unseen", 0);
  wrap(window, "Worker", { construct: (...call) => (unseen(), Reflect.construct(...call)) });
  /** @type {[object | undefined, string][]} */
  const unseenWork = [
    [IDBFactory.prototype, "open"],
    [window.Scheduler?.prototype, "postTask"],
    [window.WebAssembly, "instantiate"],
    [window.WebAssembly, "instantiateStreaming"],
    [window.WebAssembly, "compileStreaming"],
  ];
  for (const [owner, name] of unseenWork) wrap(owner, name, { apply: (...call) => (unseen(), Reflect.apply(...call)) });

  /** @param {ShadowRoot} root */
  function adopt(root) {
    roots.add(root);
    observer.observe(root, everything);
    return root;
  }
  wrap(Element.prototype, "attachShadow", { apply: (...call) => adopt(Reflect.apply(...call)) });
  wrap(window, "open", { apply: () => null });
  Reflect.deleteProperty(window, "SharedWorker"); // it could outlive the page

  /**
   * @param {string} selector
   * @returns {Element[]} the matches in the document and its shadow trees
   */
  function all(selector) {
    const found = [...query(document, selector)];
    for (const root of roots) found.push(...queryRoot(root, selector));
    return found;
  }

  /** @returns {{url: string, loaded: boolean, stirred: boolean, targets: number, next: number}} */
  function status() {
    if (stirred) {
      for (const link of all("a[href], area[href], frame, iframe")) targets.add(link.getAttribute("href") ?? link.getAttribute("src") ?? "");
    }
    let first = Infinity;
    for (const time of due.values()) first = Math.min(first, time);
    const result = {
      url: location.href,
      loaded: document.readyState === "complete",
      stirred,
      targets: targets.size,
      next: Math.round(Math.min(Math.max(first - now(), 0), 1e9)),
    };
    stirred = false;
    return result;
  }

  /**
   * @param {number} limit  the most characters wanted
   * @returns {{base: string, html: string}}
   */
  function snapshot(limit) {
    for (const element of all("*")) if (element.shadowRoot) roots.add(element.shadowRoot);
    for (const fallback of all("noscript")) {
      // Its links count, but a refresh in it is for browsers that run no script.
      if (!fallback.firstElementChild) fallback.textContent = (fallback.textContent ?? "").replace(/<meta\b[^>]*>/gi, "");
    }
    if (document.characterSet !== "UTF-8") {
      // A query keeps the page's encoding, which the text returned has lost.
      for (const link of all('a[href*="?"], area[href*="?"]')) {
        if (link instanceof HTMLAnchorElement || link instanceof HTMLAreaElement) link.setAttribute("href", link.href);
      }
    }
    const top = document.documentElement;
    const bare = /** @type {Element | undefined} */ (top?.cloneNode(false));
    const start = bare?.outerHTML.replace(/<\/[^<]*$/, "") ?? "";
    const content = top?.getHTML({ serializableShadowRoots: true, shadowRoots: [...roots] }) ?? "";
    return { base: document.baseURI, html: (start + content).slice(0, limit).replace(/\p{Surrogate}/gu, "\ufffd") };
  }

  Object.defineProperty(window, "__linksonde", { value: Object.freeze({ status, snapshot }) });
})();
