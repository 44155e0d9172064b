// What a view keeps when it is drawn again: the panel's scroll, and the focus.
const CONTROLS = ["button", "input", "select"].join();

const nameOf = (control) => `${control.type} ${control.ariaLabel ?? control.textContent}`;

// Call it before the view in `main` is replaced, and what it returns afterwards.
export function keepPlace(main) {
  const scrolled = main.querySelector("aside")?.scrollTop;
  const focused = main.contains(document.activeElement) && document.activeElement.matches(CONTROLS) && nameOf(document.activeElement);
  return () => {
    main.querySelector("aside")?.scrollTo(0, scrolled);
    [...main.querySelectorAll(CONTROLS)].find((control) => nameOf(control) === focused)?.focus({ preventScroll: true });
  };
}
