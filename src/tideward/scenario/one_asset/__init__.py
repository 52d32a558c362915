"""Questions about a single asset: its policy, its simple rules, its renewal age, and its model in other tools."""
