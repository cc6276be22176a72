"""Refutation by linear programming, with subtour and blossom inequalities."""
