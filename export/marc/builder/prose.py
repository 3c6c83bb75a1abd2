def prose(profile, node):
    return node.wording
