"""Saying which of a model's rocks are still the built-in ones."""

from runners._app.idle_keys import default_of
from runners._app.resolving import Request
from runners._settings.keys import is_within, leaves


def built_in_rock_caveat(request: Request) -> str | None:
    model = request.setter.config.model
    values = {f"model.{key}": value for key, value in leaves(model.model_dump(mode="json")).items()}
    given = [key.lower() for key in request.given_keys if key.lower().startswith("model.")]

    def is_changed(section: str) -> bool:
        own = [key for key in values if is_within(key, f"model.{section}")]
        # Composing the defaults takes a moment, so only a key that was set is compared.
        suspects = (key for key in own if any(is_within(key, other) for other in given))
        return any(values[key] != default_of(request, key) for key in suspects)

    parts = [part for part, sections in model._rock_parts().items() if not any(map(is_changed, sections))]
    if not parts:
        return None
    *most, last = parts
    subject = f"{', '.join(most)} and {last} are" if most else f"{last} is"
    return (
        f"{subject[0].upper()}{subject[1:]} built in: {model._rock_origin()}, and not measured. Put in your "
        "own before you trust a number."
    )
