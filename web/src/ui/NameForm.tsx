import { useState } from "preact/hooks";

/** Asks for the name of a new field or scatter. `onAdd` says whether it was taken. */
export function NameForm({ what, onAdd }: { what: string; onAdd: (name: string) => boolean }) {
  const [name, setName] = useState("");
  const add = (event: Event) => {
    event.preventDefault();
    if (onAdd(name.trim().toLowerCase())) setName("");
  };
  return (
    <form class="row" onSubmit={add}>
      <input
        required
        type="text"
        aria-label={`New ${what}'s name`}
        placeholder="name"
        data-draft={name !== ""}
        value={name}
        onInput={(event) => setName(event.currentTarget.value)}
      />
      <button>Add a {what}</button>
    </form>
  );
}
