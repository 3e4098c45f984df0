// A solver in C++ with no dependency: an instance on standard input, a solution on standard output.
//
//     make && teamgroup verify --solver-cmd ./solver --no-decimals
//
// It takes the best-paid task first. Each team is one person and some of their neighbours, so it is
// connected, and no two members are more than two hops apart.

#include <algorithm>
#include <iostream>
#include <map>
#include <set>
#include <string>
#include <vector>

// A JSON value. A string keeps its quotes and escapes, so an id can be written back as it came.
struct Json {
    std::string text;
    std::vector<Json> items;
    std::map<std::string, size_t> keys;

    const Json& operator[](const std::string& key) const {
        static const Json absent;
        auto found = keys.find('"' + key + '"');
        return found == keys.end() ? absent : items[found->second];
    }
    long double number(long double usual) const { return text.empty() ? usual : std::stold(text); }
};

// teamgroup sends only valid JSON, so nothing is checked.
Json parse(std::istream& in) {
    Json value;
    char first;
    in >> first;
    if (first == '[' || first == '{') {
        while ((in >> std::ws).peek() != ']' && in.peek() != '}') {
            if (first == '{') {
                value.keys[parse(in).text] = value.items.size();
                (in >> std::ws).ignore();  // the colon
            }
            value.items.push_back(parse(in));
            if ((in >> std::ws).peek() == ',') in.ignore();
        }
        in.ignore();
    } else if (first == '"') {
        value.text = first;
        for (char next = 0; next != '"';) {
            value.text += next = in.get();
            if (next == '\\') value.text += in.get();
        }
    } else {
        value.text = first;
        while (std::string(",]} \n").find(in.peek()) == std::string::npos) value.text += in.get();
    }
    return value;
}

using Names = std::set<std::string>;
const long long UNLIMITED = 1LL << 60;

int main() {
    std::ios::sync_with_stdio(false);
    const Json instance = parse(std::cin);
    const Json& rule = instance["compatibility"];
    const bool needs_edges = rule["kind"].text != "\"none\"";
    long long most_members = rule["max_size"].number(UNLIMITED);
    if (rule["max_diameter"].number(2) < 2) most_members = std::min(most_members, 2LL);

    std::map<std::string, long long> load;
    std::map<std::string, Names> skills, holders, neighbours, apart;
    for (const Json& person : instance["people"].items) {
        const std::string& id = person["id"].text;
        load[id] = person["load"].number(1);
        for (const Json& skill : person["skills"].items) {
            skills[id].insert(skill.text);
            holders[skill.text].insert(id);
        }
    }
    auto link = [](auto& among, const Json& pair) {
        among[pair.items[0].text].insert(pair.items[1].text);
        among[pair.items[1].text].insert(pair.items[0].text);
    };
    for (const Json& edge : instance["edges"].items) {
        long double weight = edge.items.size() > 2 ? edge.items[2].number(1) : 1;
        if (weight >= rule["threshold"].number(0)) link(neighbours, edge);
    }
    for (const Json& pair : rule["apart"].items) link(apart, pair);

    // A team around one person, or none if some skill is out of their reach.
    auto team_around = [&](const std::string& centre, const Json& task) {
        Names team{centre}, covered = skills[centre];
        for (const Json& skill : task["skills"].items) {
            if (covered.count(skill.text)) continue;
            const Names& reach = needs_edges ? neighbours[centre] : holders[skill.text];
            auto found = std::find_if(reach.begin(), reach.end(), [&](const std::string& id) {
                auto is_foe = [&](const std::string& other) { return apart[id].count(other); };
                return load[id] > 0 && skills[id].count(skill.text) &&
                       std::none_of(team.begin(), team.end(), is_foe);
            });
            if (found == reach.end() || (long long)team.size() == most_members) return Names{};
            team.insert(*found);
            covered.insert(skills[*found].begin(), skills[*found].end());
        }
        return team;
    };

    std::vector<Json> tasks = instance["tasks"].items;
    std::stable_sort(tasks.begin(), tasks.end(), [](const Json& one, const Json& other) {
        return one["profit"].number(0) > other["profit"].number(0);
    });
    std::cout << "{\"teams\": [";
    const char* comma = "";
    for (const Json& task : tasks) {
        long long room = task["capacity"].number(UNLIMITED);
        for (const std::string& centre : holders[task["skills"].items[0].text]) {
            if (room == 0 || load[centre] == 0) continue;
            const Names team = team_around(centre, task);
            if (team.empty()) continue;
            long long count = room;
            for (const std::string& id : team) count = std::min(count, load[id]);
            room -= count;
            std::cout << comma << "{\"task\": " << task["id"].text << ", \"count\": " << count;
            comma = ", \"members\": [";
            for (const std::string& id : team) {
                load[id] -= count;
                std::cout << comma << id;
                comma = ", ";
            }
            std::cout << "]}";
        }
    }
    std::cout << "]}" << std::endl;
}
