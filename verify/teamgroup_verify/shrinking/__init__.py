"""Making a failing instance as small and plain as it can be, while it still fails."""
