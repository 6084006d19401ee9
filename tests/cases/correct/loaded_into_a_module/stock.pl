item(tea).
