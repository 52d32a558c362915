def command() -> None:
    """Print the JSON Schema of a scenario file, for an editor to check and complete it.

    \b
    Example:
      tideward schema > scenario.schema.json
    """
    from tideward.scenario.json_schema import json_schema

    print(json_schema(), end="")
