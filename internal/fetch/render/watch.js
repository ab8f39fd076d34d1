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
  /** Runs a timer before its time, by its key in due. @type {Map<string, () => void>} */
  const early = new Map();
  /** Those whose source a script has set, which may be in no tree. @type {Set<HTMLImageElement>} */
  const images = new Set();
  let stirred = true;
  let pending = 0;
  let parsedLater = false;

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
          else due.delete(kind + id), early.delete(kind + id);
          stirred = true;
          return typeof callback === "function" ? Reflect.apply(callback, this, args) : (0, eval)(String(callback));
        };
        const id = Reflect.apply(original, window, [run, ...rest]);
        due.set(kind + id, now() + delay);
        if (kind === "timer") early.set(kind + id, () => (repeats || clearTimeout(id), run.apply(window, rest.slice(1))));
        return id;
      },
    });
    wrap(window, cancel, {
      apply(original, _, args) {
        due.delete(kind + args[0]);
        early.delete(kind + args[0]);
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
    [window.LockManager?.prototype, "request"],
    [window.WebAssembly, "instantiate"],
    [window.WebAssembly, "instantiateStreaming"],
    [window.WebAssembly, "compileStreaming"],
  ];
  for (const [owner, name] of unseenWork) wrap(owner, name, { apply: (...call) => (unseen(), Reflect.apply(...call)) });

  // Work that ends in a promise is waited for.
  /** @type {[object | undefined, string[]][]} */
  const promisedWork = [
    [window.SubtleCrypto?.prototype, ["decrypt", "deriveBits", "deriveKey", "digest", "generateKey", "verify"]],
    [window.CacheStorage?.prototype, ["open", "match", "keys"]],
    [window.WebAssembly, ["compile"]],
    [window, ["createImageBitmap"]],
  ];
  /** @param {Promise<unknown>} promise */
  const awaited = (promise) => (pending++, promise.finally(() => (pending--, (stirred = true))));
  for (const [owner, names] of promisedWork) for (const name of names) wrap(owner, name, { apply: (...call) => awaited(Reflect.apply(...call)) });
  wrap(AbortSignal, "timeout", { apply: (...call) => (setTimeout(() => {}, call[2][0]), Reflect.apply(...call)) });

  // A service worker could outlive the page, and controls no first visit. So none is run, and each seems to start.
  if (origin !== "null" && navigator.serviceWorker) {
    const active = Object.assign(new EventTarget(), { state: "activated", postMessage() {} });
    const registration = Object.assign(new EventTarget(), { active, installing: null, waiting: null, scope: origin + "/" });
    Object.assign(registration, { update: async () => registration, unregister: async () => true });
    const ready = Promise.withResolvers();
    const register = async () => (ready.resolve(registration), registration);
    Object.defineProperties(navigator.serviceWorker, { register: { value: register, writable: true }, ready: { value: ready.promise } });
  }

  const source = /** @type {PropertyDescriptor} */ (Object.getOwnPropertyDescriptor(HTMLImageElement.prototype, "src"));
  wrap(source, "set", { apply: (...call) => (images.add(call[1]), Reflect.apply(...call)) });
  Object.defineProperty(HTMLImageElement.prototype, "src", source);

  /** @type {[object, string][]} */
  const parsers = [[Element.prototype, "setHTMLUnsafe"], [ShadowRoot.prototype, "setHTMLUnsafe"], [Document, "parseHTMLUnsafe"], [Document.prototype, "write"]];
  for (const [owner, name] of parsers) wrap(owner, name, { apply: (...call) => ((parsedLater = true), Reflect.apply(...call)) });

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

  /**
   * @param {string} url
   * @returns {"yes" | "no" | "not parsed yet"} whether an image with that source handles its own failure
   */
  function hasOnError(url) {
    const found = [...images, ...all("img")].filter((image) => image instanceof HTMLImageElement && image.src === url);
    if (found.some((image) => /** @type {HTMLImageElement} */ (image).onerror)) return "yes";
    return found.length === 0 && document.readyState === "loading" ? "not parsed yet" : "no";
  }

  /** @returns {[Animation, number][]} each running animation, and the milliseconds until it ends, or first repeats if it never does */
  function animations() {
    return [document, ...roots].flatMap((root) => root.getAnimations()).flatMap((animation) => {
      const { endTime, delay, duration, localTime } = animation.effect?.getComputedTiming() ?? {};
      const left = ((endTime === Infinity ? Number(delay) + Number(duration) : Number(endTime)) - Number(localTime)) / animation.playbackRate;
      return animation.playState === "running" && left >= 0 ? [/** @type {[Animation, number]} */ ([animation, left])] : [];
    });
  }

  /**
   * @param {number} within  milliseconds
   * @returns {number} how many timers and animations it ended
   */
  function hasten(within) {
    const timers = [...due].filter(([key, time]) => early.has(key) && time <= now() + within).sort((a, b) => a[1] - b[1]);
    for (const [key] of timers) queueMicrotask(() => early.get(key)?.()); // so that an error in one stops no other
    const running = animations().filter(([, left]) => left <= within);
    for (const [animation, left] of running) animation.currentTime = Number(animation.currentTime) + left * animation.playbackRate;
    return timers.length + running.length;
  }

  /** @returns {{url: string, loaded: boolean, stirred: boolean, targets: number, next: number, pending: number}} */
  function status() {
    if (stirred) {
      for (const link of all("a[href], area[href], frame, iframe")) targets.add(link.getAttribute("href") ?? link.getAttribute("src") ?? "");
    }
    let first = Infinity;
    for (const time of due.values()) first = Math.min(first, time);
    for (const [, left] of animations()) first = Math.min(first, now() + left);
    if (query(document, "animate, animateMotion, animateTransform, set").length > 0) unseen(); // SVG's own
    const result = {
      url: location.href,
      loaded: document.readyState === "complete",
      stirred,
      targets: targets.size,
      next: Math.round(Math.min(Math.max(first - now(), 0), 1e9)),
      pending,
    };
    stirred = false;
    return result;
  }

  /**
   * @param {number} limit  the most characters wanted
   * @returns {{base: string, html: string, parsedLater: boolean}}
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
    return { base: document.baseURI, parsedLater, html: (start + content).slice(0, limit).replace(/\p{Surrogate}/gu, "\ufffd") };
  }

  Object.defineProperty(window, "__linksonde", { value: Object.freeze({ status, hasten, hasOnError, snapshot }) });
})();
