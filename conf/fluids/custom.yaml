# No scenario but those that you list
{}
